"""What makes a report the agency's own: its house style and its words. Large reports are handed to workers here."""
