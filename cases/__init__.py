"""What is analysed: the case file, the roof families and the bundled examples."""
