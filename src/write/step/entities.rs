//! The geometry and topology of a STEP file, written as they are numbered.

use crate::brep::{Edge, Face, Shell};
use crate::data::{Point, Vector};
use crate::nurbs::{Curve, Knots, Surface};
use crate::write::Sink;
use crate::write::text::{push_real, real};
use std::borrow::Cow;
use std::fmt::{self, Display};
use std::io::{self, Write};

#[derive(Clone, Copy)]
pub(super) struct Id(usize);

impl Display for Id {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "#{}", self.0)
    }
}

/// A list in parentheses, broken into short lines.
pub(super) fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    let mut text = String::from("(");
    for (index, item) in items.into_iter().enumerate() {
        text += if index == 0 {
            ""
        } else if index % 6 == 0 {
            ",\n"
        } else {
            ","
        };
        text += &item.to_string();
    }
    text + ")"
}

fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

/// The multiplicities, and the distinct knots.
fn knot_lists(knots: &Knots) -> [String; 2] {
    [
        list(knots.distinct().map(|(_, count)| count)),
        list(knots.distinct().map(|(knot, _)| real(knot))),
    ]
}

pub(super) struct Entities<'a, 'b> {
    out: &'a mut Sink<'b>,
    count: usize,
    line: Vec<u8>,
    /// The context of pcurves, once there is one.
    plane_context: Option<Id>,
}

impl<'a, 'b> Entities<'a, 'b> {
    pub fn new(out: &'a mut Sink<'b>) -> Self {
        Self { out, count: 0, line: Vec::new(), plane_context: None }
    }

    pub fn add(&mut self, entity: fmt::Arguments) -> io::Result<Id> {
        self.count += 1;
        writeln!(self.out, "#{}={entity};", self.count).map(|()| Id(self.count))
    }

    fn tuple(&mut self, kind: &str, coordinates: &[f64]) -> io::Result<Id> {
        self.count += 1;
        self.line.clear();
        for part in ["#", itoa::Buffer::new().format(self.count), "=", kind, "('',("] {
            self.line.extend_from_slice(part.as_bytes());
        }
        for &value in coordinates {
            push_real(&mut self.line, value);
            self.line.push(b',');
        }
        self.line.pop();
        self.line.extend_from_slice(b"));\n");
        self.out.write_all(&self.line).map(|()| Id(self.count))
    }

    fn point(&mut self, point: Point) -> io::Result<Id> {
        self.tuple("CARTESIAN_POINT", point.coords.as_slice())
    }

    fn points(&mut self, points: &[Point]) -> io::Result<Vec<Id>> {
        points.iter().map(|&point| self.point(point)).collect()
    }

    pub fn placement(&mut self, origin: Point, normal: Vector, along: Vector) -> io::Result<Id> {
        let (origin, normal, along) = (
            self.point(origin)?,
            self.tuple("DIRECTION", normal.as_slice())?,
            self.tuple("DIRECTION", along.as_slice())?,
        );
        self.add(format_args!("AXIS2_PLACEMENT_3D('',{origin},{normal},{along})"))
    }

    pub fn curve(&mut self, curve: &Curve) -> io::Result<Id> {
        self.spline(curve, 3)
    }

    /// A curve of which only the first `dimensions` coordinates count.
    fn spline(&mut self, curve: &Curve, dimensions: usize) -> io::Result<Id> {
        let points = curve
            .control_points()
            .iter()
            .map(|at| self.tuple("CARTESIAN_POINT", &at.coords.as_slice()[..dimensions]));
        let points = list(points.collect::<io::Result<Vec<Id>>>()?);
        let spline =
            format!("{},{points},.UNSPECIFIED.,{},.U.", curve.degree(), flag(curve.is_closed()));
        let knots = knot_lists(&curve.knots).join(",\n");
        match curve.weights().map(|weights| list(weights.iter().map(|&weight| real(weight)))) {
            None => self.add(format_args!("B_SPLINE_CURVE_WITH_KNOTS('',{spline},\n{knots},.UNSPECIFIED.)")),
            Some(weights) => self.add(format_args!(
                "(BOUNDED_CURVE()B_SPLINE_CURVE({spline})\nB_SPLINE_CURVE_WITH_KNOTS({knots},.UNSPECIFIED.)\n\
                 CURVE()GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_CURVE({weights})REPRESENTATION_ITEM(''))"
            )),
        }
    }

    /// A straight edge is a line, which importers can use as an axis or a direction.
    fn edge_curve(&mut self, curve: &Curve) -> io::Result<Id> {
        let &[start, end] = curve.control_points() else { return self.curve(curve) };
        let (origin, direction) =
            (self.point(start)?, self.tuple("DIRECTION", (end - start).normalize().as_slice())?);
        let vector = self.add(format_args!("VECTOR('',{direction},1.)"))?;
        self.add(format_args!("LINE('',{origin},{vector})"))
    }

    fn surface(&mut self, surface: &Surface) -> io::Result<Id> {
        let ([p, q], columns, closed) =
            (surface.degree(), surface.size()[1], surface.is_closed().map(flag).join(","));
        let points = list(self.points(surface.control_points())?.chunks(columns).map(list));
        let spline = format!("{p},{q},{points},.UNSPECIFIED.,{closed},.U.");
        let [[u_counts, u_knots], [v_counts, v_knots]] = surface.knots.each_ref().map(knot_lists);
        let knots = [u_counts, v_counts, u_knots, v_knots].join(",\n");
        let row = |weights: &[f64]| list(weights.iter().map(|&weight| real(weight)));
        match surface.weights().map(|weights| list(weights.chunks(columns).map(row))) {
            None => self.add(format_args!("B_SPLINE_SURFACE_WITH_KNOTS('',{spline},\n{knots},.UNSPECIFIED.)")),
            Some(weights) => self.add(format_args!(
                "(BOUNDED_SURFACE()B_SPLINE_SURFACE({spline})\nB_SPLINE_SURFACE_WITH_KNOTS({knots},.UNSPECIFIED.)\n\
                 GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_SURFACE({weights})REPRESENTATION_ITEM('')SURFACE())"
            )),
        }
    }

    /// The plane or the spline surface of a face.
    fn carrier(&mut self, face: &Face) -> io::Result<Id> {
        if !face.flat {
            return self.surface(&face.surface);
        }
        let plane = face.plane();
        let placement = self.placement(plane.origin, plane.normal, plane.axes[0])?;
        self.add(format_args!("PLANE('',{placement})"))
    }

    fn pcurve(&mut self, pcurve: &Curve, surface: Id) -> io::Result<Id> {
        let context = match self.plane_context {
            Some(context) => context,
            None => self.add(format_args!(
                "(GEOMETRIC_REPRESENTATION_CONTEXT(2)PARAMETRIC_REPRESENTATION_CONTEXT()REPRESENTATION_CONTEXT('','2D'))"
            ))?,
        };
        self.plane_context = Some(context);
        let curve = self.spline(pcurve, 2)?;
        let definition =
            self.add(format_args!("DEFINITIONAL_REPRESENTATION('',({curve}),{context})"))?;
        self.add(format_args!("PCURVE('',{surface},{definition})"))
    }

    /// Each edge, with its pcurves on those faces that have one which does not follow from its edge.
    fn edges(&mut self, shell: &Shell, surfaces: &[Id]) -> io::Result<Vec<Id>> {
        let points = self.points(&shell.vertices)?;
        let vertices: Vec<Id> = points
            .iter()
            .map(|point| self.add(format_args!("VERTEX_POINT('',{point})")))
            .collect::<io::Result<_>>()?;
        let mut pcurves = vec![Vec::new(); shell.edges.len()];
        for (face, &surface) in shell.faces.iter().zip(surfaces) {
            if !face.trims().all(|trim| face.implies(trim)) {
                for trim in face.trims() {
                    pcurves[trim.edge].push(self.pcurve(&trim.pcurve, surface)?);
                }
            }
        }
        let edge = |(edge, pcurves): (&Edge, Vec<Id>)| {
            let curve = if pcurves.is_empty() {
                self.edge_curve(&edge.curve)?
            } else {
                // A line would not have the parameters of its pcurves.
                let curve = self.curve(&edge.curve)?;
                self.add(format_args!("SURFACE_CURVE('',{curve},{},.CURVE_3D.)", list(pcurves)))?
            };
            let [start, end] = edge.ends.map(|end| vertices[end]);
            self.add(format_args!("EDGE_CURVE('',{start},{end},{curve},.T.)"))
        };
        shell.edges.iter().zip(pcurves).map(edge).collect()
    }

    fn face(&mut self, face: &Face, surface: Id, edges: &[Id]) -> io::Result<Id> {
        let mut bounds = Vec::new();
        for trims in &face.loops {
            let mut uses = Vec::new();
            for trim in trims {
                uses.push(self.add(format_args!(
                    "ORIENTED_EDGE('',*,*,{},{})",
                    edges[trim.edge],
                    flag(!trim.reversed)
                ))?);
            }
            let outline = self.add(format_args!("EDGE_LOOP('',{})", list(uses)))?;
            let kind = if bounds.is_empty() { "FACE_OUTER_BOUND" } else { "FACE_BOUND" };
            bounds.push(self.add(format_args!("{kind}('',{outline},.T.)"))?);
        }
        self.add(format_args!(
            "ADVANCED_FACE('',{},{surface},{})",
            list(bounds),
            flag(face.flat || !face.flipped)
        ))
    }

    /// Each connected part as a shell of the given kind. With `cavities`, all but the first are
    /// turned: STEP stores a cavity as if it were a body, and then reverses it.
    fn shells(&mut self, shell: &Shell, kind: &str, cavities: bool) -> io::Result<Vec<Id>> {
        let (components, mut shell) = (shell.components(), Cow::Borrowed(shell));
        for &face in components.iter().skip(1).flatten().filter(|_| cavities) {
            shell.to_mut().faces[face].flip();
        }
        let surfaces: Vec<Id> =
            shell.faces.iter().map(|face| self.carrier(face)).collect::<io::Result<_>>()?;
        let (edges, mut shells) = (self.edges(&shell, &surfaces)?, Vec::new());
        for own in components {
            let faces =
                own.into_iter().map(|face| self.face(&shell.faces[face], surfaces[face], &edges));
            let faces: Vec<Id> = faces.collect::<io::Result<_>>()?;
            shells.push(self.add(format_args!("{kind}('',{})", list(faces)))?);
        }
        Ok(shells)
    }

    pub fn solid(&mut self, shell: &Shell, name: &str) -> io::Result<Id> {
        let shells = self.shells(shell, "CLOSED_SHELL", true)?;
        let reverse =
            |cavity: &Id| self.add(format_args!("ORIENTED_CLOSED_SHELL('',*,{cavity},.F.)"));
        match shells[1..].iter().map(reverse).collect::<io::Result<Vec<Id>>>()? {
            cavities if cavities.is_empty() => {
                self.add(format_args!("MANIFOLD_SOLID_BREP({name},{})", shells[0]))
            }
            cavities => {
                self.add(format_args!("BREP_WITH_VOIDS({name},{},{})", shells[0], list(cavities)))
            }
        }
    }

    pub fn surface_model(&mut self, shell: &Shell, name: &str) -> io::Result<Id> {
        let shells = self.shells(shell, "OPEN_SHELL", false)?;
        self.add(format_args!("SHELL_BASED_SURFACE_MODEL({name},{})", list(shells)))
    }
}
