"""What all pages share: access, the frame, form fields, edit conflicts, tables and middleware."""
