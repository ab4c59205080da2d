//! From the model to the page: the direction of view, and the scale.

use super::axes::Axis;
use super::comb;
use crate::data::{Bounds, Point, Vector};
use crate::inspect::plane_normal;
use crate::nurbs::Curve;
use crate::write::{Options, Panel};
use nalgebra::Matrix3;

/// The longer side of a drawing at true scale, and the sides of a graph, in pixels.
const LONGER_SIDE: f64 = 720.0;
const GRAPH: [f64; 2] = [680.0, 420.0];

/// One view for all panels, so that they can be compared.
pub(super) struct View {
    /// Takes a vector of the model to pixels: rightwards, downwards and in depth.
    pub matrix: Matrix3<f64>,
    /// The point of the model in the middle of the drawing.
    middle: Point,
    /// The width and height of the drawing, in pixels.
    pub size: [f64; 2],
    /// The size of a pixel in SVG user units.
    pub pixel: f64,
    /// The fewest pixels that a unit of the model takes, in any direction on the page.
    pub least_magnification: f64,
    /// The box of what is shown, turned to face the reader.
    pub bounds: Bounds,
    /// The axes of a graph.
    pub axes: Option<[Axis; 2]>,
    /// What the reader must know about the view.
    pub statement: &'static str,
}

impl View {
    pub fn new(panels: &[Panel], options: &Options) -> Self {
        let curves = || panels.iter().flat_map(|panel| &panel.model.curves);
        let control: Vec<Point> = curves().flat_map(Curve::control_points).copied().collect();
        let normal = plane_normal(&control, &Bounds::of(&control));
        let is_graph = options.marks.graph;
        let (turn, statement) = direction(if is_graph { Some(Vector::z()) } else { normal });

        let mut shown: Vec<Point> = match options.control_net {
            true => control,
            false => curves().flat_map(outline).collect(),
        };
        shown.extend(&options.marks.points);
        shown.iter_mut().for_each(|point| *point = turn * *point);
        for (point, region) in options.marks.points.iter().zip(&options.marks.regions) {
            let reach = turn.abs() * region.abs();
            shown.extend([turn * point - reach, turn * point + reach]);
        }
        let bounds = Bounds::of(&shown);
        let room = if options.comb { comb::LONGEST } else { 0.0 };

        if is_graph {
            let axes = [0, 1].map(|k| Axis::fitted(bounds.min[k], bounds.max[k], GRAPH[k], room));
            let [x, y] = [0, 1].map(|k| GRAPH[k] / (axes[k].high - axes[k].low));
            let [across, up] = axes.each_ref().map(|axis| axis.low.midpoint(axis.high));
            return Self {
                matrix: Matrix3::from_diagonal(&Vector::new(x, -y, 0.0)),
                middle: Point::new(across, up, 0.0),
                size: GRAPH,
                pixel: 1.0,
                least_magnification: x.min(y),
                bounds,
                axes: Some(axes),
                statement: "y against x, not to scale.",
            };
        }
        let longer = Some(bounds.size().xy().max()).filter(|&side| side > 1e-100).unwrap_or(1.0);
        let pixel = longer / LONGER_SIDE;
        Self {
            matrix: Matrix3::from_diagonal(&Vector::new(1.0, -1.0, 1.0)) * turn / pixel,
            middle: turn.transpose() * bounds.center(),
            size: [0, 1].map(|k| (bounds.size()[k] / pixel + 2.0 * room).round()),
            pixel,
            least_magnification: 1.0 / pixel,
            bounds,
            axes: None,
            statement,
        }
    }

    /// Where a point is on the page, in the drawing whose top left is at `corner`.
    pub fn place(&self, point: Point, corner: [f64; 2]) -> Point {
        let [x, y] = [0, 1].map(|k| corner[k] + self.size[k] / 2.0);
        Point::new(x, y, 0.0) + self.matrix * (point - self.middle)
    }
}

/// The rotation whose rows point rightwards, upwards and at the reader, and the words for it.
fn direction(normal: Option<Vector>) -> (Matrix3<f64>, &'static str) {
    let (towards, statement) = match normal {
        Some(normal) if normal == Vector::z() => (normal, "True scale; x to the right, y up."),
        Some(normal) if normal == Vector::y() => (-normal, "True scale; x to the right, z up."),
        Some(normal) if normal == Vector::x() => (normal, "True scale; y to the right, z up."),
        Some(normal) => {
            (normal * normal.z.signum(), "True scale, in the tilted plane of the curve.")
        }
        None => (
            Vector::new(1.0, -1.0, 1.0).normalize(),
            "Isometric view from (1, -1, 1), z up; lengths in depth are foreshortened.",
        ),
    };
    let right = Vector::z().cross(&towards).try_normalize(0.0).unwrap_or_else(Vector::x);
    (Matrix3::from_columns(&[right, towards.cross(&right), towards]).transpose(), statement)
}

/// Points whose box is that of the curve, to well within the margin of a drawing.
fn outline(curve: &Curve) -> Vec<Point> {
    let parts = (4096 / curve.control_points().len()).clamp(4, 64);
    curve.points_at(&curve.knots.subdivided(|_| parts).values)
}
