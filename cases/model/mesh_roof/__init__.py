"""From a roof's file to its reference shape."""
