//! Everything that release 0.1.0 made public, used as a program written against it may use it: each
//! function with its signature, each field, variant, conversion and trait.
//!
//! This file is frozen. If it stops compiling or passing, a change has broken such programs: mend
//! the change, not the file. It compiles and passes on commit 1a2a1ef, the release.
#![allow(clippy::type_complexity, reason = "signatures are written out in full")]

use loftsman::data::{Bounds, Column, DataError, Grid, Note, Point, Points, Units, Vector};
use loftsman::fit::{
    self, Beta, Closure, EndKnots, Ends, Estimate, FitError, Fitted, Interprox, KnotRule, Method,
    Params, Quadratic, Quartic, QuarticSpline, Region, Rule, Subspline, Tension, Trig, TrigBlend,
    TrigSpline, TrigSurface,
};
use loftsman::inspect::{self, CurvePlace, CurveReport, SolidReport, SurfacePlace, SurfaceReport};
use loftsman::mesh::{self, Mesh, MeshError};
use loftsman::model::{self, Approximation, Axis, Closing, Model, ModelError, Solid, StoredError};
use loftsman::nurbs::{Curve, Direction, NurbsError, Surface};
use loftsman::read::{self, ErrorKind, Fill, Layout, ReadError, Reading, Source};
use loftsman::truck::{self, TruckError};
use loftsman::write::{self, Format, Marks, WriteError, Written};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::str::FromStr;

/// The automatic traits of plain data.
trait Plain: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Plain for T {}

macro_rules! implements {
    ($kind:ty: $($bound:path),*) => {{
        fn check<T: $($bound +)*>() {}
        check::<$kind>();
    }};
}

macro_rules! fields {
    ($kind:ty { $($field:ident: $type:ty),* }) => {
        $(let _: fn(&mut $kind) -> &mut $type = |value| &mut value.$field;)*
    };
}

macro_rules! variant {
    ($kind:ident::$variant:ident { $($field:ident: $type:ty),* }) => {
        let _ = |$($field: $type),*| $kind::$variant { $($field),* };
    };
}

/// The variants cast to 0, 1, 2 and so on.
macro_rules! numbered {
    ($kind:ident: $($variant:ident),*) => {
        let numbers = [$($kind::$variant as usize),*];
        assert!(numbers.into_iter().eq(0..numbers.len()), stringify!($kind));
    };
}

#[test]
fn data_is_as_released() {
    implements!(Bounds: Copy, Debug, PartialEq, Plain);
    fields!(Bounds { min: Point, max: Point });
    let _ = |min, max| Bounds { min, max };
    let _: fn(&[Point]) -> Bounds = Bounds::of;
    let _: fn(&Bounds, &Bounds) -> Bounds = Bounds::union;
    let _: fn(&Bounds) -> Vector = Bounds::size;
    let _: fn(&Bounds) -> f64 = Bounds::diagonal;
    let _: fn(&Bounds) -> Point = Bounds::center;

    implements!(Column: Copy, Debug, Eq, Hash, Plain);
    numbered!(Column: T, Tension, Beta, Weight, Approximate, Corner, Dx, Dy, Dz, Radius);
    let _: fn(Column) -> &'static str = Column::name;

    implements!(DataError: Clone, PartialEq, Error, Plain);
    variant!(DataError::Coordinate { index: usize, value: f64 });
    variant!(DataError::TooFewPoints { found: usize });
    variant!(DataError::GridTooSmall { rows: usize, columns: usize });
    variant!(DataError::GridSize { rows: usize, columns: usize, points: usize });
    variant!(DataError::AxisOrder { axis: char, index: usize, value: f64 });
    variant!(DataError::ColumnLength { column: Column, values: usize, points: usize });
    variant!(DataError::ColumnValue { column: Column, index: usize, value: f64,
        allowed: &'static str });

    implements!(Grid: Clone, Debug, PartialEq, Plain);
    let _: fn(usize, usize, Vec<[f64; 3]>) -> Result<Grid, DataError> = Grid::new;
    let _: fn(&[f64], &[f64], &[f64]) -> Result<Grid, DataError> = Grid::from_heights;
    let _: fn(Grid, Column, Vec<f64>) -> Result<Grid, DataError> = Grid::with_column;
    let _: fn(Grid, Vector, Vector) -> Result<Grid, DataError> = Grid::transformed;
    let _: fn(&Grid) -> [usize; 2] = Grid::size;
    let _: fn(&Grid) -> &[Point] = Grid::points;
    let _: fn(&Grid, Column) -> Option<&[f64]> = Grid::column;
    let _: fn(&Grid) -> Bounds = Grid::bounds;

    implements!(Note: Clone, Debug, Eq, Serialize, Display, Plain);
    let _: fn(&Note) -> bool = Note::is_warning;

    implements!(Points: Clone, Debug, PartialEq, Plain);
    let _: fn(Vec<[f64; 3]>) -> Result<Points, DataError> = Points::new;
    let _: fn(Vec<[f64; 2]>) -> Result<Points, DataError> = Points::planar;
    let _: fn(Points, Column, Vec<f64>) -> Result<Points, DataError> = Points::with_column;
    let _: fn(Points, Vector, Vector) -> Result<Points, DataError> = Points::transformed;
    let _: fn(&Points) -> &[Point] = Points::points;
    let _: fn(&Points, Column) -> Option<&[f64]> = Points::column;
    let _: fn(&Points) -> Bounds = Points::bounds;
    let _: fn(&Points) -> bool = Points::is_planar;
    let _: fn(Vec<[[f64; 3]; 2]>) -> Result<Points, DataError> = Points::from_boxes;
    let _: fn(Vec<[[f64; 2]; 2]>) -> Result<Points, DataError> = Points::from_planar_boxes;

    implements!(Units: Copy, Debug, Default, Eq, Serialize, DeserializeOwned, Plain);
    numbered!(Units: Mm, Cm, M, In, Ft);
    let _: fn(Units) -> &'static str = Units::symbol;
    let _: fn(Units) -> f64 = Units::millimetres;

    let _: fn(loftsman::Point, loftsman::Vector) -> (Point, Vector) =
        |point, vector| (point, vector);
    let _: fn(Point) -> Vector = |point| point.coords;
    let _: fn(loftsman::Grid, loftsman::Points, loftsman::Units) -> (Grid, Points, Units) =
        |a, b, c| (a, b, c);
}

#[test]
fn fit_is_as_released() {
    implements!(FitError: Clone, PartialEq, Error, Plain);
    variant!(FitError::OutOfRange { option: &'static str, value: f64, allowed: &'static str });
    variant!(FitError::NotApplicable { option: &'static str, to: &'static str });
    variant!(FitError::Missing { method: &'static str, what: &'static str });
    variant!(FitError::ColumnValue { column: &'static str, index: usize, value: f64,
        allowed: &'static str });
    variant!(FitError::TooFewPoints { what: &'static str, needed: usize, found: usize });
    variant!(FitError::ParameterOrder { name: &'static str, index: usize, value: f64,
        remedy: &'static str });
    variant!(FitError::Impossible { index: usize, why: &'static str });
    variant!(FitError::Tolerance { tolerance: f64, least: f64 });
    variant!(FitError::NoConvergence { method: &'static str, steps: usize, remedy: &'static str });
    let _: fn(NurbsError) -> FitError = FitError::Overflow;
    let _: fn(&FitError) -> bool = FitError::is_usage;

    implements!(Fitted<Curve>: Clone, Debug, Plain);
    fields!(Fitted<Curve> { shape: Curve, continuity: usize, corners: usize, conversion_bound: f64,
        figures: Vec<(&'static str, f64)>, notes: Vec<Note> });
    let _: fn(&Fitted<Curve>, &Points) -> f64 = <Fitted<Curve>>::largest_miss;
    let _: fn(&Fitted<Surface>, &Grid) -> f64 = <Fitted<Surface>>::largest_miss;

    implements!(Interprox: Copy, Debug, Default, PartialEq, Plain);
    fields!(Interprox { within: Option<[f64; 3]>, region: Option<Region> });
    let _: fn(f64) -> Interprox = Interprox::within;
    let _: fn([f64; 3]) -> Interprox = Interprox::boxes;
    let _: fn(f64) -> Interprox = Interprox::balls;

    implements!(Region: Copy, Debug, Default, Eq, Plain);
    numbered!(Region: Box, Ball);

    implements!(Method: Clone, Debug, Default, PartialEq, Plain);
    let _ = Method::Cubic;
    let _: fn(Quadratic) -> Method = Method::Quadratic;
    let _: fn(Subspline) -> Method = Method::Subspline;
    let _: fn(Quartic) -> Method = Method::Quartic;
    let _: fn(Interprox) -> Method = Method::Interprox;
    let _: fn(Trig) -> Method = Method::Trig;
    let _: fn(TrigBlend) -> Method = Method::TrigBlend;
    let _: fn(Quadratic) -> Method = From::from;
    let _: fn(Subspline) -> Method = From::from;
    let _: fn(Quartic) -> Method = From::from;
    let _: fn(Interprox) -> Method = From::from;
    let _: fn(Trig) -> Method = From::from;
    let _: fn(TrigBlend) -> Method = From::from;
    let _: fn(&Method) -> &'static str = Method::name;

    implements!(Closure: Copy, Debug, Default, Eq, Plain);
    numbered!(Closure: Auto, Closed, Open);

    implements!(Ends: Copy, Debug, Default, Eq, Plain);
    numbered!(Ends: Natural, NotAKnot);

    implements!(fit::Options: Clone, Debug, Default, PartialEq, Plain);
    fields!(fit::Options { method: Method, params: Option<Params>, closure: Closure,
        closure_u: Closure, closure_v: Closure, ends: Option<Ends>, start_tangent: Option<Vector>,
        end_tangent: Option<Vector>, corners: Option<f64>, tolerance: Option<f64> });
    let _: fn(Quartic) -> fit::Options = fit::Options::new;

    implements!(Params: Copy, Debug, Eq, Plain);
    numbered!(Params: Centripetal, Chord, Uniform, X);

    implements!(EndKnots: Copy, Debug, Default, Eq, Plain);
    numbered!(EndKnots: Clamped, Extended);

    implements!(KnotRule: Copy, Debug, Default, Eq, Plain);
    numbered!(KnotRule: Fair, Peak, Halfway);

    implements!(Quadratic: Copy, Debug, Default, PartialEq, Plain);
    fields!(Quadratic { knots: KnotRule, end_knots: EndKnots });
    let _: fn(KnotRule) -> Quadratic = Quadratic::with_knots;

    implements!(Estimate: Copy, Debug, Default, Eq, Plain);
    numbered!(Estimate: Quadratic, Quartic);

    implements!(Quartic: Copy, Debug, Default, PartialEq, Plain);
    fields!(Quartic { tension: Tension, rule: Rule, estimate: Estimate });
    let _: fn(f64) -> Quartic = Quartic::with_tension;

    implements!(QuarticSpline: Clone, Debug, PartialEq, Plain);
    let _: fn(&Points, &fit::Options) -> Result<QuarticSpline, FitError> = QuarticSpline::fit;
    let _: fn(&QuarticSpline) -> &[f64] = QuarticSpline::breaks;
    let _: fn(&QuarticSpline) -> &[[Point; 5]] = QuarticSpline::segments;
    let _: fn(&QuarticSpline) -> &Curve = QuarticSpline::curve;

    implements!(Rule: Copy, Debug, Default, Eq, Plain);
    numbered!(Rule: Midpoint, Signs, Cardinal);

    implements!(Tension: Copy, Debug, PartialEq, Default, Plain);
    let _: fn(f64) -> Tension = Tension::Fixed;
    let _ = Tension::Auto;

    implements!(Subspline: Copy, Debug, PartialEq, Default, Plain);
    fields!(Subspline { order: usize });
    let _: fn(usize) -> Subspline = Subspline::with_order;

    implements!(Beta: Copy, Debug, PartialEq, Plain);
    let _: fn(f64) -> Beta = Beta::Fixed;
    let _ = Beta::Fair;
    let _ = Beta::Auto;

    implements!(Trig: Copy, Debug, PartialEq, Default, Plain);
    fields!(Trig { alpha: f64, beta: Beta, blend_order: usize });
    let _: fn(f64) -> Trig = Trig::with_alpha;

    implements!(TrigBlend: Copy, Debug, PartialEq, Default, Plain);
    fields!(TrigBlend { beta: Beta, blend_order: usize });
    let _: fn(Beta) -> TrigBlend = TrigBlend::with_beta;

    implements!(TrigSpline: Clone, Debug, PartialEq, Plain);
    let _: fn(&Points, &fit::Options) -> Result<TrigSpline, FitError> = TrigSpline::fit;
    let _: fn(&TrigSpline, f64) -> Point = TrigSpline::point;
    let _: fn(&TrigSpline, f64, usize) -> Vector = TrigSpline::derivative;
    let _: fn(&TrigSpline) -> &[f64] = TrigSpline::betas;

    implements!(TrigSurface: Clone, Debug, PartialEq, Plain);
    let _: fn(&Grid, &fit::Options) -> Result<TrigSurface, FitError> = TrigSurface::fit;
    let _: fn(&TrigSurface, f64, f64) -> Point = TrigSurface::point;
    let _: fn(&TrigSurface, f64, f64, [usize; 2]) -> Vector = TrigSurface::derivative;
    let _: fn(&TrigSurface) -> &[f64] = TrigSurface::betas;
    let _: fn(&Points, &fit::Options) -> Result<Fitted<Curve>, FitError> = fit::curve;
    let _: fn(&Grid, &fit::Options) -> Result<Fitted<Surface>, FitError> = fit::surface;
}

#[test]
fn inspect_is_as_released() {
    implements!(CurvePlace: Copy, Debug, PartialEq, Serialize, Plain);
    fields!(CurvePlace { point: [f64; 3], parameter: f64, nearest_point: Option<usize> });

    implements!(CurveReport: Clone, Debug, PartialEq, Serialize, Plain);
    fields!(CurveReport { length: f64, area: Option<f64>, strain_energy: Option<f64>,
        bending_energy: Option<f64>, min_radius: Option<f64>, min_radius_at: Option<CurvePlace>,
        inflections: Option<usize>, overshoot: Option<f64>, continuity: Option<usize>,
        corners: usize, warnings: Vec<Note> });
    let _: fn(&Curve, Option<&Points>) -> CurveReport = inspect::curve;

    implements!(SolidReport: Clone, Debug, PartialEq, Serialize, Plain);
    fields!(SolidReport { area: Option<f64>, volume: Option<f64>, warnings: Vec<Note> });
    let _: fn(&Solid) -> SolidReport = inspect::solid;

    implements!(SurfacePlace: Copy, Debug, PartialEq, Serialize, Plain);
    fields!(SurfacePlace { point: [f64; 3], parameters: [f64; 2],
        nearest_point: Option<[usize; 2]> });

    implements!(SurfaceReport: Clone, Debug, PartialEq, Serialize, Plain);
    fields!(SurfaceReport { area: f64, strain_energy: Option<f64>, bending_energy: Option<f64>,
        min_radius: Option<f64>, min_radius_at: Option<SurfacePlace>, overshoot: Option<f64>,
        continuity: Option<usize>, creases: usize, warnings: Vec<Note> });
    let _: fn(&Surface, Option<&Grid>) -> SurfaceReport = inspect::surface;
}

#[test]
fn mesh_is_as_released() {
    implements!(mesh::Options: Copy, Debug, PartialEq, Default, Plain);
    fields!(mesh::Options { tolerance: Option<f64>, max_triangles: usize });
    let _: fn(f64) -> mesh::Options = mesh::Options::within;

    implements!(MeshError: Clone, PartialEq, Error, Plain);
    variant!(MeshError::Tolerance { value: f64 });
    variant!(MeshError::BelowRoundOff { tolerance: f64, least: f64 });
    variant!(MeshError::TooFine { tolerance: f64, needed: f64, limit: usize, coarser: f64 });
    variant!(MeshError::Outline { near: Point });
    variant!(MeshError::Trimmed { face: usize });

    implements!(Mesh: Clone, Debug, Default, PartialEq, Plain);
    let _: fn(&Mesh) -> truck::polymesh::PolygonMesh = |given| given.into();
    let _: fn(&Mesh) -> &[Point] = Mesh::positions;
    let _: fn(&Mesh) -> f64 = Mesh::bound;
    let _: fn(&Mesh) -> f64 = Mesh::volume;
    let _: fn(&Surface, &mesh::Options) -> Result<Mesh, MeshError> = mesh::surface;
    let _: fn(&Solid, &mesh::Options) -> Result<Mesh, MeshError> = mesh::solid;
    let _: fn(&Curve, &mesh::Options) -> Result<Vec<Point>, MeshError> = mesh::polyline;

    let _: fn(&Mesh) -> Vec<[usize; 3]> = |mesh| mesh.triangles().clone().collect();
    let _: fn(&Mesh) -> Vec<[Vector; 3]> = |mesh| mesh.normals().collect();
    let _: fn(&Mesh) -> usize = |mesh| mesh.triangles().len() + mesh.normals().len();
}

#[test]
fn model_is_as_released() {
    implements!(ModelError: Clone, PartialEq, Error, Plain);
    let _: fn(FitError) -> ModelError = ModelError::Fit;
    variant!(ModelError::Section { index: usize, source: FitError });
    variant!(ModelError::TooFewSections { found: usize });
    variant!(ModelError::PointSection { index: usize });
    variant!(ModelError::Tolerance { tolerance: f64, reached: f64, near: Point });
    variant!(ModelError::TooThick { option: &'static str, value: f64, near: Point, radius: f64,
        fitting: f64 });
    variant!(ModelError::Sharp { option: &'static str, near: Point });
    variant!(ModelError::FloorTooHigh { floor: f64, near: Point, fitting: f64 });
    variant!(ModelError::SelfIntersection { near: Point, remedy: &'static str });
    variant!(ModelError::OneSided { near: Point });
    variant!(ModelError::NotSolid { near: Point, why: &'static str });
    let _: fn(MeshError) -> ModelError = ModelError::Mesh;
    let _: fn(FitError) -> ModelError = From::from;
    let _: fn(MeshError) -> ModelError = From::from;
    let _: fn(&ModelError) -> bool = ModelError::is_usage;
    let _: fn(&[Points], &fit::Options) -> Result<Fitted<Surface>, ModelError> = model::loft;

    implements!(Closing: Copy, Debug, PartialEq, Serialize, DeserializeOwned, Plain);
    let _ = Closing::Cap;
    let _: fn(f64) -> Closing = Closing::Base;
    let _: fn(f64) -> Closing = Closing::Thicken;

    implements!(Solid: Clone, Debug, PartialEq, Plain);
    let _: fn(Surface, Closing, Option<f64>) -> Result<Solid, ModelError> = Solid::new;
    let _: fn(&Solid) -> Option<&Surface> = Solid::surface;
    let _: fn(&Solid) -> usize = Solid::face_count;
    let _: fn(&Solid) -> f64 = Solid::bound;
    let _: fn(&Solid) -> &[Note] = Solid::notes;

    implements!(StoredError: Clone, PartialEq, Error, Plain);
    variant!(StoredError::Syntax { line: usize, message: String });
    let _ = StoredError::NotAModel;
    variant!(StoredError::Version { found: u64 });
    variant!(StoredError::Shape { what: &'static str, index: usize, source: NurbsError });
    variant!(StoredError::Topology { what: &'static str, index: usize, why: String });

    implements!(Axis: Copy, Debug, Eq, Plain);
    numbered!(Axis: X, Y, Z);
    let _ = |(Axis::X | Axis::Y | Axis::Z)| ();
    let _: fn(&Curve, Vector) -> Result<Surface, ModelError> = model::extrude;
    let _: fn(&Curve, Axis, f64) -> Result<Surface, ModelError> = model::revolve;
    let _: fn(&Curve, f64, f64) -> Result<Approximation<Surface>, ModelError> = model::tube;

    implements!(Model: Clone, Debug, PartialEq, Default, Plain);
    fields!(Model { name: String, units: Units, curves: Vec<Curve>, surfaces: Vec<Surface>,
        solids: Vec<Solid> });
    let _: fn(Curve) -> Model = From::from;
    let _: fn(Surface) -> Model = From::from;
    let _: fn(Solid) -> Model = From::from;
    let _: fn(Fitted<Curve>) -> Model = From::from;
    let _: fn(&str) -> Result<Model, StoredError> = Model::from_json;
    let _: fn(&Model) -> Bounds = Model::bounds;

    implements!(Approximation<Curve>: Clone, Debug, Plain);
    fields!(Approximation<Curve> { shape: Curve, bound: f64 });
    let _: fn(loftsman::Model, loftsman::Solid) -> (Model, Solid) = |a, b| (a, b);
    let _: fn(loftsman::Curve, loftsman::Surface) -> (Curve, Surface) = |a, b| (a, b);
}

#[test]
fn nurbs_is_as_released() {
    implements!(Curve: Clone, Debug, PartialEq, Plain);
    let _: fn(&Curve, f64) -> Result<Approximation<Curve>, ModelError> = Curve::to_cubics;
    let _: fn(&Curve, &[f64]) -> Vec<Point> = Curve::points_at;
    let _: fn(usize, Vec<f64>, Vec<Point>) -> Result<Curve, NurbsError> = Curve::new;
    let _: fn(Curve, Vec<f64>) -> Result<Curve, NurbsError> = Curve::with_weights;
    let _: fn(&Curve) -> usize = Curve::degree;
    let _: fn(&Curve) -> &[f64] = Curve::knots;
    let _: fn(&Curve) -> &[Point] = Curve::control_points;
    let _: fn(&Curve) -> Option<&[f64]> = Curve::weights;
    let _: fn(&Curve) -> bool = Curve::is_closed;
    let _: fn(&Curve) -> &[f64] = Curve::parameters;
    let _: fn(&Curve) -> [f64; 2] = Curve::domain;
    let _: fn(&Curve) -> Bounds = Curve::bounds;
    let _: fn(&Curve, f64) -> Point = Curve::point;
    let _: fn(&Curve, f64, usize) -> Vector = Curve::derivative;
    let _: fn(&Curve, &[f64]) -> Result<Curve, NurbsError> = Curve::with_knots_inserted;
    let _: fn(&Curve, f64) -> Result<[Curve; 2], NurbsError> = Curve::split;
    let _: fn(&Curve) -> Curve = Curve::reversed;

    implements!(NurbsError: Clone, PartialEq, Error, Plain);
    variant!(NurbsError::Degree { degree: usize, points: usize });
    variant!(NurbsError::Count { what: &'static str, found: usize, expected: usize });
    variant!(NurbsError::KnotOrder { index: usize, value: f64 });
    variant!(NurbsError::Multiplicity { value: f64, found: usize, degree: usize });
    variant!(NurbsError::ControlPoint { index: usize });
    variant!(NurbsError::Weight { index: usize, value: f64 });
    variant!(NurbsError::Parameter { value: f64, domain: [f64; 2] });
    variant!(NurbsError::NotClosed { gap: f64 });

    implements!(Direction: Copy, Debug, Eq, Plain);
    numbered!(Direction: U, V);
    let _ = |(Direction::U | Direction::V)| ();

    implements!(Surface: Clone, Debug, PartialEq, Plain);
    let _: fn(&Surface, f64) -> Result<Approximation<Surface>, ModelError> = Surface::to_cubics;
    let _: fn(&Surface, &[[f64; 2]]) -> Vec<Point> = Surface::points_at;
    let _: fn(&Surface, &[f64], &[f64]) -> Vec<Point> = Surface::grid;
    let _: fn([usize; 2], [Vec<f64>; 2], Vec<Vec<Point>>) -> Result<Surface, NurbsError> =
        Surface::new;
    let _: fn(Surface, Vec<f64>) -> Result<Surface, NurbsError> = Surface::with_weights;
    let _: fn(&Surface) -> [usize; 2] = Surface::degree;
    let _: fn(&Surface) -> [&[f64]; 2] = Surface::knots;
    let _: fn(&Surface) -> [usize; 2] = Surface::size;
    let _: fn(&Surface) -> &[Point] = Surface::control_points;
    let _: fn(&Surface) -> Option<&[f64]> = Surface::weights;
    let _: fn(&Surface) -> [bool; 2] = Surface::is_closed;
    let _: fn(&Surface) -> [&[f64]; 2] = Surface::parameters;
    let _: fn(&Surface) -> [[f64; 2]; 2] = Surface::domain;
    let _: fn(&Surface) -> Bounds = Surface::bounds;
    let _: fn(&Surface) -> bool = Surface::is_flipped;
    let _: fn(&Surface, Direction, &[f64]) -> Result<Surface, NurbsError> =
        Surface::with_knots_inserted;
    let _: fn(&Surface, Direction, f64) -> Result<[Surface; 2], NurbsError> = Surface::split;
    let _: fn(&Surface, Direction, f64) -> Curve = Surface::curve_at;
    let _: fn(&Surface, f64, f64) -> Point = Surface::point;
    let _: fn(&Surface, f64, f64, [usize; 2]) -> Vector = Surface::derivative;
    let _: fn(&Surface, f64, f64) -> Vector = Surface::normal;
    let _: fn(&Curve) -> Vec<Curve> = |curve| curve.beziers().collect();
    let _: fn(&Surface) -> Vec<Surface> = |surface| surface.beziers().collect();
}

#[test]
fn read_is_as_released() {
    implements!(ErrorKind: Copy, Debug, Eq, Plain);
    numbered!(ErrorKind: Io, NotText, Limit, Value, Ragged, TooFew, NoData, Ambiguous, Layout,
        Usage);

    implements!(ReadError: Clone, Eq, Error, Plain);
    let _: fn(&ReadError) -> &str = ReadError::file;
    let _: fn(&ReadError) -> Option<usize> = ReadError::line;
    let _: fn(&ReadError) -> ErrorKind = ReadError::kind;
    let _: fn(&ReadError) -> bool = ReadError::is_usage;

    implements!(Fill: Copy, Debug, PartialEq, FromStr, Plain);
    let _ = Fill::Smooth;
    let _: fn(f64) -> Fill = Fill::Value;

    implements!(Layout: Copy, Debug, Eq, Plain);
    numbered!(Layout: Points, Selig, Lednicer, Rows, Lattice, Matrix, BareMatrix, MatrixX, MatrixY,
        MatrixXy, Esri, Plot3d);

    implements!(read::Options: Clone, Debug, Default, Plain);
    fields!(read::Options { layout: Option<Layout>, columns: Option<String>,
        grid: Option<[usize; 2]>, spacing: Option<[f64; 2]>, fill: Option<Fill> });

    implements!(Source: Clone, Debug, Plain);
    let _: fn(&str) -> Source = |given| given.into();
    let _: fn(String) -> Source = From::from;
    let _: fn(&Path) -> Source = |given| given.into();
    let _: fn(PathBuf) -> Source = From::from;
    let _: fn(&PathBuf) -> Source = |given| given.into();
    let _: fn(PathBuf) -> Source = Source::path;
    let _: fn(String, Vec<u8>) -> Source = Source::bytes;

    implements!(Reading<Curve>: Clone, Debug, PartialEq, Plain);
    fields!(Reading<Curve> { data: Curve, description: String, notes: Vec<Note> });
    let _: fn(PathBuf, &read::Options) -> Result<Reading<Points>, ReadError> = read::points;
    let _: fn(PathBuf, &read::Options) -> Result<Reading<Vec<Grid>>, ReadError> = read::grids;
    let _: fn(PathBuf, &read::Options) -> Result<Reading<Vec<Points>>, ReadError> = read::sections;
}

#[test]
fn truck_is_as_released() {
    let _: fn(&Curve) -> truck::modeling::Curve = truck::curve;
    let _: fn(&truck::modeling::Curve) -> Result<Curve, TruckError> = truck::from_curve;
    let _: fn(&truck::modeling::Surface) -> Result<Surface, TruckError> = truck::from_surface;
    let _: fn(&Surface) -> truck::modeling::Surface = truck::surface;
    let _: fn(&truck::modeling::Shell) -> Result<Model, TruckError> = truck::from_shell;
    let _: fn(&truck::modeling::Solid) -> Result<Solid, TruckError> = truck::from_solid;
    let _: fn(&Surface) -> Result<truck::modeling::Shell, TruckError> = truck::shell;
    let _: fn(&Solid) -> Result<truck::modeling::Solid, TruckError> = truck::solid;
    let _: fn(&Curve) -> Result<truck::modeling::Wire, TruckError> = truck::wire;

    implements!(TruckError: Clone, PartialEq, Error, Plain);
    let _: fn(NurbsError) -> TruckError = TruckError::Nurbs;
    let _: fn(&'static str) -> TruckError = TruckError::Unsupported;
    let _: fn(String) -> TruckError = TruckError::Topology;
    let _: fn(ModelError) -> TruckError = TruckError::Model;
    let _: fn(MeshError) -> TruckError = TruckError::Mesh;
    let _: fn(NurbsError) -> TruckError = From::from;
    let _: fn(ModelError) -> TruckError = From::from;
    let _: fn(MeshError) -> TruckError = From::from;
    let _: fn(
        &truck::modeling::Surface,
        &mesh::Options,
    ) -> Result<truck::polymesh::PolygonMesh, TruckError> = truck::mesh;
}

#[test]
fn write_is_as_released() {
    implements!(Marks: Clone, Debug, Default, PartialEq, Plain);
    fields!(Marks { points: Vec<Point>, regions: Vec<Vector>, round: bool, graph: bool });

    implements!(Format: Copy, Debug, Eq, Plain);
    numbered!(Format: Iges, Step, Stl, Obj, ThreeMf, Json, Svg, Html);
    let _: fn(PathBuf) -> Result<Format, WriteError> = Format::of;

    implements!(write::Options: Clone, Debug, Default, Plain);
    fields!(write::Options {
        mesh: mesh::Options,
        ascii: bool,
        marks: Marks,
        control_net: bool,
        comb: bool
    });

    implements!(Written: Clone, Debug, Default, Plain);
    fields!(Written { triangles: Option<usize>, segments: Option<usize>, mesh_bound: Option<f64>,
        notes: Vec<Note> });

    implements!(WriteError: Error, Send, Sync);
    variant!(WriteError::Extension { path: PathBuf });
    let _: fn(&'static str) -> WriteError = WriteError::Unsuitable;
    let _: fn(&'static str) -> WriteError = WriteError::TooLarge;
    variant!(WriteError::File { path: PathBuf, source: std::io::Error });
    let _: fn(std::io::Error) -> WriteError = WriteError::Io;
    let _: fn(MeshError) -> WriteError = WriteError::Mesh;
    let _: fn(ModelError) -> WriteError = WriteError::Model;
    let _: fn(std::io::Error) -> WriteError = From::from;
    let _: fn(MeshError) -> WriteError = From::from;
    let _: fn(ModelError) -> WriteError = From::from;
    let _: fn(&Model, Vec<PathBuf>, &write::Options) -> Result<Written, WriteError> = write::save;
    let _: fn(&Model, Format, &write::Options, Vec<u8>) -> Result<Written, WriteError> =
        write::to_writer;
}

#[test]
#[cfg(feature = "cli")]
fn choices_are_still_values_for_clap() {
    implements!(Units: clap::ValueEnum);
    implements!(Layout: clap::ValueEnum);
    implements!(Params: clap::ValueEnum);
    implements!(Ends: clap::ValueEnum);
    implements!(KnotRule: clap::ValueEnum);
    implements!(EndKnots: clap::ValueEnum);
    implements!(Rule: clap::ValueEnum);
    implements!(Estimate: clap::ValueEnum);
    implements!(Region: clap::ValueEnum);
}
