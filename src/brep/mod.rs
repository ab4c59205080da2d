//! Vertices, edges and faces, and the sewing that joins them into shells.
