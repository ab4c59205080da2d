//! Reads points, grids and sections from files as people have them.
