"""AutoCAD's DXF."""
