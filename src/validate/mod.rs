//! The checks that a shell must pass to become a solid.
