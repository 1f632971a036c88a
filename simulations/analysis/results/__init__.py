"""What each analysis finds, as plain values. Its words, tables and figures are all made from these."""
