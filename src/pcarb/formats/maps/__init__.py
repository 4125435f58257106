"""Networks as lines on a map: GeoJSON, GeoPackage and Shapefile."""
