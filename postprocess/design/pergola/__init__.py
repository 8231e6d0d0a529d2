"""A pergola under Notifications 1454 and 1458: its loads, members and safe wind speed."""
