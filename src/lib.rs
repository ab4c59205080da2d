//! Turns points into geometry that CAD systems import and printers print.
//!
//! 1. The result meets every point, or passes through its stated region.
//! 2. Every approximation and every mesh is within the stated tolerance, by a bound.
//! 3. A solid is watertight and valid, or the error says why it cannot be made.
//! 4. Between the points, the shape is the one that they imply, or a warning says where it is not.
//!
//! Data moves one way:
//!
//! | Stage | Module | Gives |
//! |---|---|---|
//! | Input | [`read`], or your own numbers | [`Points`], [`Grid`] |
//! | Fitting | [`fit`] | [`Curve`], [`Surface`] |
//! | Shaping | [`model`] | lofts, sweeps, [`Solid`], [`Model`] |
//! | Using | [`mesh`], [`inspect`], [`truck`] | triangles, measures, truck's types |
//! | Output | [`write`](mod@write) | IGES, STEP, STL, OBJ, 3MF, JSON, SVG, HTML |
//!
//! A [`pipeline::Recipe`] goes the whole way in one call, with the options of the command.
//!
//! ```
//! use loftsman::model::Closing;
//! use loftsman::write::{self, Format};
//! use loftsman::{Grid, Solid, fit};
//!
//! let heights = [1.0, 2.0, 1.0, 2.0, 4.0, 3.0, 1.0, 2.0, 2.0];
//! let grid = Grid::from_heights(&[0.0, 5.0, 10.0], &[0.0, 5.0, 10.0], &heights)?;
//! let surface = fit::surface(&grid, &fit::Options::default())?.shape;
//! let tile = Solid::new(surface, Closing::Base(0.0), None)?;
//!
//! let mut stl = Vec::new();
//! let written = write::to_writer(&tile.into(), Format::Stl, &Default::default(), &mut stl)?;
//! assert_eq!(written.triangles, Some((stl.len() - 84) / 50));
//! # Ok::<(), loftsman::Error>(())
//! ```
//!
//! Bad input gives an [`Error`] and never a panic. Time and memory are linear in the data, and the
//! same input gives the same bits on any number of threads. Large jobs use rayon's current pool;
//! small ones start no threads. A [`Cancel`] stops a job from another thread.

#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "only the command uses some helpers")
)]

mod brep;
mod buffer;
mod cancel;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
pub mod data;
mod error;
pub mod fit;
pub mod inspect;
mod linalg;
mod memory;
pub mod mesh;
pub mod model;
pub mod nurbs;
mod parallel;
pub mod pipeline;
pub mod read;
pub mod truck;
mod validate;
pub mod write;

pub use cancel::{Cancel, Cancelled};
pub use data::{Grid, Line, Point, Points, Transform, Units, Vector};
pub use error::{Error, Result};
pub use memory::OutOfMemory;
pub use model::{Model, Solid};
/// The release of nalgebra whose points, vectors and matrices are used here.
pub use nalgebra;
pub use nurbs::{Curve, Surface};

/// Runs the Rust blocks of the manual as doctests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/interproximation.md")]
#[doc = include_str!("../docs/library.md")]
#[doc = include_str!("../docs/truck.md")]
struct Manual;
