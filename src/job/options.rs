//! The commands and their options. The comments here are the text of `--help`.

use super::values;
use crate::data::{Units, Vector};
use crate::fit::{Beta, EndKnots, Ends, Estimate, KnotRule, Params, Region, Rule, Tension};
use crate::model::Axis;
use crate::read::{Fill, Layout};
use clap::{Args, Subcommand, ValueEnum};
use std::path::PathBuf;

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Fit a curve to a list of points; sweep it into a surface or a solid
    #[command(after_help = "Examples:
  loftsman curve airfoil.dat --scale 150 -o rib.igs -o rib.svg
  loftsman curve scan.csv --method interprox --within 0.05 -o clean.step
  loftsman curve profile.txt --revolve y --thicken 2 -o vase.stl")]
    Curve {
        /// The points, or - for standard input
        file: PathBuf,
        #[command(flatten)]
        fit: FitOptions,
        #[command(flatten)]
        sweep: Sweep,
        #[command(flatten)]
        finish: Finish,
    },
    /// Fit a surface to a grid of points or a matrix of heights
    #[command(after_help = "Examples:
  loftsman surface heights.csv --spacing 10 -o land.igs -o land.html
  loftsman surface dem.asc --recenter --scale 0.1 --base -10 -o tile.stl")]
    Surface {
        /// The grid, or - for standard input
        file: PathBuf,
        #[command(flatten)]
        fit: FitOptions,
        #[command(flatten)]
        finish: Finish,
    },
    /// Fit a surface through sections, whose point counts may differ
    #[command(after_help = "Examples:
  loftsman loft blade.curve --cap -o blade.step
  loftsman loft root.dat tip.dat --scale 100 --stack 400 --cap -o wing.3mf")]
    Loft {
        /// Files of sections, in order, or - for standard input
        #[arg(required = true)]
        files: Vec<PathBuf>,
        /// Lift each section this far in z above the one before
        #[arg(long, value_name = "D", value_parser = values::number, allow_hyphen_values = true, help_heading = "Input")]
        stack: Option<f64>,
        #[command(flatten)]
        fit: FitOptions,
        #[command(flatten)]
        finish: Finish,
    },
    /// Open a JSON model, and write it in other formats
    #[command(after_help = "Examples:
  loftsman convert wing.json -o wing.step
  loftsman convert wing.json --mesh-tolerance 0.01 -o wing.stl")]
    Convert {
        /// The JSON model, or - for standard input
        file: PathBuf,
        #[command(flatten)]
        placing: Placing,
        #[command(flatten)]
        sweep: Sweep,
        #[command(flatten)]
        finish: Finish,
    },
    /// Fit one input by every scheme that applies, and print a table
    #[command(after_help = "Examples:
  loftsman compare table.txt --params x -o schemes.svg
  loftsman compare heights.csv --within 0.5 -o schemes.html")]
    Compare {
        /// The points or the grid, or - for standard input
        file: PathBuf,
        #[command(flatten)]
        fit: FitOptions,
        /// Greatest distance of an approximated NURBS from the true shape [default: 1e-6 of the diagonal]
        #[arg(long, value_name = "D", value_parser = values::length, allow_hyphen_values = true, help_heading = "Fitting")]
        tolerance: Option<f64>,
        #[command(flatten)]
        output: Output,
    },
}

impl Command {
    pub fn inputs(&self) -> &[PathBuf] {
        match self {
            Self::Loft { files, .. } => files,
            Self::Curve { file, .. }
            | Self::Surface { file, .. }
            | Self::Convert { file, .. }
            | Self::Compare { file, .. } => std::slice::from_ref(file),
        }
    }

    pub fn output(&self) -> &Output {
        match self {
            Self::Compare { output, .. } => output,
            Self::Curve { finish, .. }
            | Self::Surface { finish, .. }
            | Self::Loft { finish, .. }
            | Self::Convert { finish, .. } => &finish.output,
        }
    }
}

#[derive(Debug, Args)]
pub(crate) struct FitOptions {
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub placing: Placing,
    #[command(flatten)]
    pub fitting: Fitting,
    #[command(flatten)]
    pub scheme: SchemeSettings,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct Reading {
    /// The layout, in place of the one recognised
    #[arg(long)]
    pub layout: Option<Layout>,
    /// The columns to use: numbers (2,3,4), header names, or roles with _ to skip one (_,x,y)
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    pub columns: Option<String>,
    /// The shape of a flat list of grid points
    #[arg(long, value_name = "ROWSxCOLS", value_parser = values::grid)]
    pub grid: Option<[usize; 2]>,
    /// Cell size of a bare height matrix [default: 1]
    #[arg(long, value_name = "D|DX,DY", value_parser = values::spacing, allow_hyphen_values = true)]
    pub spacing: Option<[f64; 2]>,
    /// Fill cells that have no data, smoothly or with a height
    #[arg(long, value_name = "smooth|Z", allow_hyphen_values = true)]
    pub fill: Option<Fill>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct Placing {
    /// The unit of the input, recorded in the output [default: mm]
    #[arg(long, hide_possible_values = true, value_name = "mm|cm|m|in|ft")]
    pub units: Option<Units>,
    /// Scale the points; other lengths are in the scaled model
    #[arg(long, value_name = "S|SX,SY,SZ", value_parser = values::scale, allow_hyphen_values = true)]
    pub scale: Option<Vector>,
    /// Move the middle of the points' box to the origin
    #[arg(long)]
    pub recenter: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum MethodName {
    /// C², the least bending; the usual choice
    Cubic,
    /// C¹, degree 2
    Quadratic,
    /// Local: a point moves only its neighbourhood
    Subspline,
    /// C², with tension against overshoot
    Quartic,
    /// The smoothest cubic within a distance of noisy points
    Interprox,
    /// Takes the points as control points; exact circles and spheres
    Trig,
    /// C² and local, with a tangent length for each point
    TrigBlend,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Fitting")]
pub(crate) struct Fitting {
    /// The spline scheme [default: cubic]
    #[arg(long)]
    pub method: Option<MethodName>,
    /// The spacing of parameters; x fits y(x) [default: centripetal; x for height grids]
    #[arg(long, hide_possible_values = true, value_name = "centripetal|chord|uniform|x")]
    pub params: Option<Params>,
    /// Close the curve, or each section, smoothly
    #[arg(long, conflicts_with = "open")]
    pub closed: bool,
    /// Stay open, even if the last point equals the first
    #[arg(long)]
    pub open: bool,
    /// Close a surface smoothly from its last row to its first
    #[arg(long)]
    pub closed_u: bool,
    /// Close each row of a surface smoothly
    #[arg(long)]
    pub closed_v: bool,
    /// The condition at open ends [default: natural]
    #[arg(long, hide_possible_values = true, value_name = "natural|not-a-knot")]
    pub ends: Option<Ends>,
    /// The direction in which a curve starts
    #[arg(long, value_name = "X,Y,Z", value_parser = values::vector, allow_hyphen_values = true)]
    pub start_tangent: Option<Vector>,
    /// The direction in which a curve ends
    #[arg(long, value_name = "X,Y,Z", value_parser = values::vector, allow_hyphen_values = true)]
    pub end_tangent: Option<Vector>,
    /// Keep a sharp corner wherever the points turn by more than this
    #[arg(long, value_name = "DEGREES", value_parser = values::number, allow_hyphen_values = true)]
    pub corners: Option<f64>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Settings of one scheme")]
pub(crate) struct SchemeSettings {
    /// quadratic: where the knots go [default: fair]
    #[arg(long, hide_possible_values = true, value_name = "fair|peak|halfway")]
    pub knots: Option<KnotRule>,
    /// quadratic, with --knots peak: the outermost knots [default: clamped]
    #[arg(long, hide_possible_values = true, value_name = "clamped|extended")]
    pub end_knots: Option<EndKnots>,
    /// subspline: the order, from 2 to 8 [default: 3]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(i64).range(2..=8), allow_hyphen_values = true)]
    pub order: Option<i64>,
    /// quartic: the tension [default: 1]
    #[arg(long, value_name = "A|auto", value_parser = values::tension, allow_hyphen_values = true)]
    pub tension: Option<Tension>,
    /// quartic: the rule between two points [default: midpoint]
    #[arg(long, hide_possible_values = true, value_name = "midpoint|signs|cardinal")]
    pub rule: Option<Rule>,
    /// quartic: the estimate of the second derivative [default: quadratic]
    #[arg(long, hide_possible_values = true, value_name = "quadratic|quartic")]
    pub estimate: Option<Estimate>,
    /// interprox: the half-width or radius around each point
    #[arg(long, value_name = "D|DX,DY,DZ", value_parser = values::half_widths, allow_hyphen_values = true)]
    pub within: Option<[f64; 3]>,
    /// interprox: the shape of the regions [default: box]
    #[arg(long, hide_possible_values = true, value_name = "box|ball")]
    pub region: Option<Region>,
    /// trig: the shape parameter, from -3 to 3 [default: 1]
    #[arg(long, value_name = "A", value_parser = values::number, allow_hyphen_values = true)]
    pub alpha: Option<f64>,
    /// trig, trig-blend: the length of the tangents [default: 1]
    #[arg(long, value_name = "B|fair|auto", value_parser = values::beta, allow_hyphen_values = true)]
    pub beta: Option<Beta>,
    /// trig, trig-blend: the order of the blending function [default: 2]
    #[arg(long, value_name = "K")]
    pub blend_order: Option<usize>,
}

#[derive(Debug, Default, Args)]
#[command(next_help_heading = "A surface from the curve")]
#[group(multiple = false)]
pub(crate) struct Sweep {
    /// Move it along a vector
    #[arg(long, value_name = "X,Y,Z", value_parser = values::vector, allow_hyphen_values = true)]
    pub extrude: Option<Vector>,
    /// Turn it about an axis
    #[arg(long, value_name = "x|y|z[:DEGREES]", value_parser = values::revolution)]
    pub revolve: Option<(Axis, f64)>,
    /// Run a round tube along it
    #[arg(long, value_name = "RADIUS", value_parser = values::length, allow_hyphen_values = true)]
    pub tube: Option<f64>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "A solid from the surface")]
#[group(multiple = false)]
pub(crate) struct Solidify {
    /// Put lids on its open ends
    #[arg(long)]
    pub cap: bool,
    /// Drop walls to a flat floor at this height
    #[arg(long, value_name = "Z", value_parser = values::number, allow_hyphen_values = true)]
    pub base: Option<f64>,
    /// Make a wall of this thickness, centred on it
    #[arg(long, value_name = "T", value_parser = values::length, allow_hyphen_values = true)]
    pub thicken: Option<f64>,
}

#[derive(Debug, Args)]
pub(crate) struct Finish {
    #[command(flatten)]
    pub solid: Solidify,
    /// Greatest distance of an approximated NURBS from the true shape [default: 1e-6 of the diagonal]
    #[arg(long, value_name = "D", value_parser = values::length, allow_hyphen_values = true, help_heading = "Output")]
    pub tolerance: Option<f64>,
    /// Give only non-rational C² cubics, for strict importers
    #[arg(long, value_name = "3", value_parser = ["3"], hide_possible_values = true, help_heading = "Output")]
    pub max_degree: Option<String>,
    /// The part's name inside the files [default: loftsman]
    #[arg(long, allow_hyphen_values = true, help_heading = "Output")]
    pub name: Option<String>,
    /// Write STL as text
    #[arg(long, help_heading = "Output")]
    pub ascii: bool,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct Output {
    /// A file to write: .igs .step .stl .obj .3mf .json .svg .html; may be repeated
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// Greatest distance of the mesh from the NURBS [default: 2e-4 of the diagonal]
    #[arg(long, value_name = "D", value_parser = values::length, allow_hyphen_values = true)]
    pub mesh_tolerance: Option<f64>,
    /// Refuse a mesh that needs more triangles than this [default: 50000000]
    #[arg(long, value_name = "N")]
    pub max_triangles: Option<usize>,
    /// Show the control polygon or net in a preview
    #[arg(long, alias = "control-polygon")]
    pub control_net: bool,
    /// Draw a curvature comb in SVG
    #[arg(long)]
    pub comb: bool,
    /// Write the summary as JSON
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
}

impl Output {
    /// Every file that the job writes.
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.output.iter().chain(&self.report)
    }
}
