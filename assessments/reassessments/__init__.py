"""Every analysis run on the data of one moment: starting that, the whole report, and telling the members."""
