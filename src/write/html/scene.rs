//! A model as the arrays that the viewer draws.

use crate::data::{Bounds, Point, Vector, brief};
use crate::mesh::{self, Mesh, MeshError};
use crate::model::{Model, Solid};
use crate::nurbs::{Curve, Surface};
use crate::parallel;
use crate::write::{Marks, Options, Panel};
use base64::Engine;

/// What a page may hold and still open at once: about 40 MB. A given tolerance overrules the first.
const MOST_TRIANGLES: usize = 1_000_000;
const MOST_POINTS: usize = 50_000;
const MOST_NET_LINES: usize = 150;

/// Takes a model into the unit ball, where single precision is fine wherever the model is.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    centre: Point,
    factors: Vector,
    /// Whether the axes are scaled differently, to fit y(x) data.
    stretched: bool,
}

impl Frame {
    /// A frame for each panel, and whether they are all one: so they are if the boxes are alike.
    pub fn of_each(panels: &[Panel], marks: &Marks) -> (Vec<Self>, bool) {
        let boxes: Vec<Bounds> = panels.iter().map(|panel| panel.model.bounds()).collect();
        let all = boxes.iter().fold(boxes[0], |all, own| all.union(own));
        let shared = boxes.iter().all(|own| all.diagonal() <= 2.0 * own.diagonal());
        let frame = |(panel, own): (&Panel, &Bounds)| {
            let bounds = if shared { &all } else { own };
            let size = bounds.size();
            let stretched = marks.graph && !panel.model.has_faces() && size.xy().min() > 1e-100;
            let factors = match stretched {
                true => Vector::new(1.7 / size.x, 1.0 / size.y, 1.0 / size.max()),
                false => Vector::repeat(2.0 / bounds.diagonal().max(1e-100)),
            };
            Self { centre: bounds.center(), factors, stretched }
        };
        (panels.iter().zip(&boxes).map(frame).collect(), shared)
    }

    fn place(&self, point: Point) -> Point {
        (point - self.centre).component_mul(&self.factors).into()
    }
}

/// Four-byte numbers, least byte first, which become base 64.
#[derive(Default)]
struct Numbers(Vec<u8>);

impl Numbers {
    fn push(&mut self, values: impl IntoIterator<Item = f64>) {
        let single = |value: f64| Some(value as f32).filter(|value| value.is_finite());
        self.0.extend(values.into_iter().flat_map(|at| single(at).unwrap_or(0.0).to_le_bytes()));
    }

    fn push_vertex(&mut self, at: Point, curvature: f64) {
        self.push([at.x, at.y, at.z, curvature]);
    }
}

impl serde::Serialize for Numbers {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(&base64::engine::general_purpose::STANDARD.encode(&self.0))
    }
}

/// The `Scene` of the script. Curvatures are in the frame's measure.
#[derive(Default, serde::Serialize)]
pub(super) struct Scene {
    /// For each node, its position, its normal and its principal curvatures, positive if convex.
    nodes: Numbers,
    triangles: Numbers,
    /// Runs of vertices, each a position and a curvature; that is -1 on the last of a run.
    curves: Numbers,
    net: Numbers,
    points: Numbers,
    /// What turns a curvature into one per `unit`.
    scale: f64,
    unit: &'static str,
    #[serde(skip)]
    pub remarks: Vec<String>,
}

/// Marks the vertex that only ends a run.
const BREAK: f64 = -1.0;

impl Scene {
    /// The scene of one of `panels` models.
    pub fn new(
        model: &Model,
        frame: &Frame,
        options: &Options,
        panels: usize,
    ) -> Result<Self, MeshError> {
        let mut scene =
            Self { scale: frame.factors.x, unit: model.units.symbol(), ..Self::default() };
        let shells = || model.solids.iter().map(Solid::shell).chain(&model.shells);
        let mut meshing = mesh::Options { keep_sites: true, ..options.mesh };
        if meshing.tolerance.is_none() {
            let share =
                MOST_TRIANGLES / (panels * (model.surfaces.len() + shells().count()).max(1));
            meshing.max_triangles = meshing.max_triangles.min(share.max(10_000));
        }
        for surface in &model.surfaces {
            let mesh = scene.affordable(&meshing, |options| mesh::surface(surface, options))?;
            let (mesh, turned) = facing_outwards(mesh, surface);
            scene.add_mesh(&mesh, &[Some((surface, surface.flipped ^ turned))], frame);
            scene.add_net(surface, frame);
        }
        for shell in shells() {
            let mesh = scene.affordable(&meshing, |options| mesh::shell(shell, options))?;
            let faces = shell
                .faces
                .iter()
                .map(|face| (!face.flat).then_some((&*face.surface, face.flipped)));
            let faces: Vec<_> = faces.collect();
            scene.add_mesh(&mesh, &faces, frame);
            faces.iter().flatten().for_each(|(surface, _)| scene.add_net(surface, frame));
        }
        for curve in &model.curves {
            scene.add_curve(curve, frame, &meshing)?;
        }

        let count = options.marks.points.len();
        let stride = count.div_ceil(MOST_POINTS).max(1);
        for &point in options.marks.points.iter().step_by(stride) {
            scene.points.push_vertex(frame.place(point), 0.0);
        }
        if stride > 1 {
            scene.remark(format!("Of {count} points, 1 in {stride} is shown."));
        }
        if frame.stretched {
            (scene.scale, scene.unit) = (1.0, "");
            scene.remark("y against x, not to scale.".into());
        }
        Ok(scene)
    }

    fn remark(&mut self, text: String) {
        if !self.remarks.contains(&text) {
            self.remarks.push(text);
        }
    }

    /// What `make` gives; at a coarser tolerance if none was asked for and it would be too large.
    fn affordable<T>(
        &mut self,
        options: &mesh::Options,
        make: impl Fn(&mesh::Options) -> Result<T, MeshError>,
    ) -> Result<T, MeshError> {
        let mut used = *options;
        for _ in 0..8 {
            match make(&used) {
                Err(MeshError::TooFine { coarser, .. }) if options.tolerance.is_none() => {
                    used.tolerance = Some(coarser);
                }
                result => {
                    if let Some(tolerance) = used.tolerance.filter(|_| options.tolerance.is_none())
                    {
                        let tolerance = brief(tolerance);
                        self.remark(format!("Drawn within {tolerance}, to keep the page small."));
                    }
                    return result;
                }
            }
        }
        make(&mesh::Options { max_triangles: mesh::Options::default().max_triangles, ..used })
    }

    /// `faces` has the surface of each curved face, and whether it is flipped.
    fn add_mesh(&mut self, mesh: &Mesh, faces: &[Option<(&Surface, bool)>], frame: &Frame) {
        let first = (self.nodes.0.len() / (8 * 4)) as u32;
        let runs = parallel::ranges(mesh.normals.len(), 1 << 14, |nodes| {
            let mut numbers = Numbers::default();
            for node in nodes {
                let at = frame.place(mesh.positions[mesh.node_positions[node] as usize]);
                let (face, site) = mesh.sites[node];
                let curvatures = faces[face as usize].map_or([0.0; 2], |(surface, flipped)| {
                    let outwards = if flipped { 1.0 } else { -1.0 };
                    curvatures_near(surface, site).map(|value| value * outwards / frame.factors.x)
                });
                numbers.push(at.iter().chain(&mesh.normals[node]).copied().chain(curvatures));
            }
            numbers
        });
        runs.into_iter().for_each(|run| self.nodes.0.extend(run.0));
        let corners = mesh.triangles.as_flattened().iter();
        self.triangles.0.extend(corners.flat_map(|node| (first + node).to_le_bytes()));
    }

    fn add_curve(
        &mut self,
        curve: &Curve,
        frame: &Frame,
        options: &mesh::Options,
    ) -> Result<(), MeshError> {
        let placed = curve.clone().moved(|point| frame.place(point));
        // A stretched curve is flattened as it is seen, unless a tolerance was asked for.
        let measured = if frame.stretched && options.tolerance.is_none() { &placed } else { curve };
        let bounds = measured.bounds();
        let mut parameters = self.affordable(options, |options| {
            mesh::polyline_parameters(measured, options.tolerance_for(&bounds)?, options)
        })?;
        // Further vertices let the colour follow the curvature where the curve is nearly straight.
        let parts = 4096 / curve.control_points().len();
        if parts > 0 {
            parameters.extend(curve.knots.subdivided(|_| parts).breaks());
            parameters.sort_by(f64::total_cmp);
            parameters.dedup();
        }
        for t in parameters {
            let [at, first, second] = placed.jet(t);
            self.curves.push_vertex(at.into(), first.cross(&second).norm() / first.norm().powi(3));
        }
        self.curves.push_vertex(placed.ends()[1], BREAK);

        let stride = curve.control_points().len().div_ceil(MOST_POINTS);
        self.add_net_line(
            spaced(curve.control_points().len(), stride).map(|k| placed.net.points[k]),
        );
        if stride > 1 {
            self.remark(format!("The control polygon shows 1 point in {stride}."));
        }
        Ok(())
    }

    fn add_net(&mut self, surface: &Surface, frame: &Frame) {
        let [rows, columns] = surface.size();
        let [down, along] = [rows, columns].map(|count| count.div_ceil(MOST_NET_LINES));
        let at =
            |row: usize, column: usize| frame.place(surface.net.points[row * columns + column]);
        for row in spaced(rows, down) {
            self.add_net_line(spaced(columns, along).map(|column| at(row, column)));
        }
        for column in spaced(columns, along) {
            self.add_net_line(spaced(rows, down).map(|row| at(row, column)));
        }
        if down.max(along) > 1 {
            self.remark("The control net is thinned.".into());
        }
    }

    fn add_net_line(&mut self, points: impl Iterator<Item = Point>) {
        if let Some(last) = points.inspect(|&at| self.net.push_vertex(at, 0.0)).last() {
            self.net.push_vertex(last, BREAK);
        }
    }
}

/// The mesh of a surface, turned over if it is a tube that faces inwards; and whether it was.
fn facing_outwards(mut mesh: Mesh, surface: &Surface) -> (Mesh, bool) {
    let centre = surface.bounds().center();
    let cones = mesh.triangles().map(|corners| corners.map(|at| mesh.positions[at] - centre));
    let volume: f64 = cones.map(|[a, b, c]| a.dot(&b.cross(&c))).sum();
    let turned = surface.closed.contains(&true) && volume < 0.0;
    if turned {
        mesh.normals.iter_mut().for_each(|normal| *normal = -*normal);
        mesh.triangles.iter_mut().for_each(|corners| corners.reverse());
    }
    (mesh, turned)
}

/// Every index in `stride` below `count`, and the last.
fn spaced(count: usize, stride: usize) -> impl Iterator<Item = usize> {
    (0..count - 1).step_by(stride).chain([count - 1])
}

/// The principal curvatures a little inside the domain, since at a pole they have no value.
fn curvatures_near(surface: &Surface, site: [f64; 2]) -> [f64; 2] {
    let [u, v] = [0, 1].map(|k| {
        let (knots, [start, end]) = (&surface.knots[k], surface.knots[k].domain());
        let (second, last_but_one) =
            (knots.values[knots.degree + 1], knots.values[knots.count() - 1]);
        site[k].max(start + (second - start) / 100.0).min(end - (end - last_but_one) / 100.0)
    });
    surface.curvatures(u, v)
}
