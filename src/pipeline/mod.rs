//! The whole way from points to files: a [`Recipe`] in, a model and a [`Report`] out.
//!
//! The command, job files and the Python package are thin fronts on this module. Each fills a
//! recipe, runs it, and puts the messages into its own [`Wording`].
//!
//! ```
//! use loftsman::pipeline::{Command, Recipe};
//! use loftsman::{Points, Vector};
//!
//! let outline = Points::planar([[0.0, 0.0], [4.0, 0.0], [4.0, 3.0], [0.0, 0.0]])?;
//! let mut recipe = Recipe::new(Command::Curve, [outline]);
//! recipe.set("corners", "30")?;
//! recipe.extrude = Some(Vector::new(0.0, 0.0, 2.0));
//! recipe.cap = true;
//! let wedge = recipe.run()?;
//! assert!((wedge.report.volume().unwrap() - 12.0).abs() < 1e-9);
//! # Ok::<(), loftsman::Error>(())
//! ```

mod check;
mod compare;
mod curves;
mod failure;
mod field;
mod fitting;
mod input;
mod marks;
mod measures;
mod outputs;
mod reading;
mod recipe;
mod report;
mod room;
mod run;
mod serial;
mod shaping;
mod values;
mod wording;

pub use compare::{Comparison, Trial};
pub use failure::Failure;
pub use field::Kind;
pub use input::Input;
pub use measures::Measured;
pub use recipe::{Recipe, Setting};
pub use report::Report;
pub use run::{Outcome, Runner, Stage};
pub use values::{Command, Corners, MethodName, Revolution};
pub use wording::{Mention, Wording};
