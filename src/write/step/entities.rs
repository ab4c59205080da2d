//! The geometry and topology of a STEP file, written as they are numbered.

use crate::brep::{Face, Shell};
use crate::data::{Point, Vector};
use crate::nurbs::{Curve, Knots, Surface};
use crate::write::Sink;
use crate::write::text::{push_real, real};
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
}

impl<'a, 'b> Entities<'a, 'b> {
    pub fn new(out: &'a mut Sink<'b>) -> Self {
        Self { out, count: 0, line: Vec::new() }
    }

    pub fn add(&mut self, entity: fmt::Arguments) -> io::Result<Id> {
        self.count += 1;
        writeln!(self.out, "#{}={entity};", self.count).map(|()| Id(self.count))
    }

    fn triple(&mut self, kind: &str, coordinates: Vector) -> io::Result<Id> {
        self.count += 1;
        self.line.clear();
        for part in ["#", itoa::Buffer::new().format(self.count), "=", kind, "('',("] {
            self.line.extend_from_slice(part.as_bytes());
        }
        for (&value, end) in coordinates.iter().zip([",", ",", "));\n"]) {
            push_real(&mut self.line, value);
            self.line.extend_from_slice(end.as_bytes());
        }
        self.out.write_all(&self.line).map(|()| Id(self.count))
    }

    fn point(&mut self, point: Point) -> io::Result<Id> {
        self.triple("CARTESIAN_POINT", point.coords)
    }

    fn points(&mut self, points: &[Point]) -> io::Result<Vec<Id>> {
        points.iter().map(|&point| self.point(point)).collect()
    }

    pub fn placement(&mut self, origin: Point, normal: Vector, along: Vector) -> io::Result<Id> {
        let (origin, normal, along) = (
            self.point(origin)?,
            self.triple("DIRECTION", normal)?,
            self.triple("DIRECTION", along)?,
        );
        self.add(format_args!("AXIS2_PLACEMENT_3D('',{origin},{normal},{along})"))
    }

    pub fn curve(&mut self, curve: &Curve) -> io::Result<Id> {
        let points = list(self.points(curve.control_points())?);
        let spline =
            format!("{},{points},.UNSPECIFIED.,{},.F.", curve.degree(), flag(curve.is_closed()));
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
            (self.point(start)?, self.triple("DIRECTION", (end - start).normalize())?);
        let vector = self.add(format_args!("VECTOR('',{direction},1.)"))?;
        self.add(format_args!("LINE('',{origin},{vector})"))
    }

    fn surface(&mut self, surface: &Surface) -> io::Result<Id> {
        let ([p, q], columns, closed) =
            (surface.degree(), surface.size()[1], surface.is_closed().map(flag).join(","));
        let points = list(self.points(surface.control_points())?.chunks(columns).map(list));
        let spline = format!("{p},{q},{points},.UNSPECIFIED.,{closed},.F.");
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

    fn edges(&mut self, shell: &Shell) -> io::Result<Vec<Id>> {
        let points = self.points(&shell.vertices)?;
        let vertices: Vec<Id> = points
            .iter()
            .map(|point| self.add(format_args!("VERTEX_POINT('',{point})")))
            .collect::<io::Result<_>>()?;
        let edge = |edge: &crate::brep::Edge| {
            let (curve, [start, end]) =
                (self.edge_curve(&edge.curve)?, edge.ends.map(|end| vertices[end]));
            self.add(format_args!("EDGE_CURVE('',{start},{end},{curve},.T.)"))
        };
        shell.edges.iter().map(edge).collect()
    }

    fn face(&mut self, face: &Face, edges: &[Id]) -> io::Result<Id> {
        let mut bounds = Vec::new();
        for coedges in &face.loops {
            let mut uses = Vec::new();
            for coedge in coedges {
                uses.push(self.add(format_args!(
                    "ORIENTED_EDGE('',*,*,{},{})",
                    edges[coedge.edge],
                    flag(!coedge.reversed)
                ))?);
            }
            let outline = self.add(format_args!("EDGE_LOOP('',{})", list(uses)))?;
            let kind = if bounds.is_empty() { "FACE_OUTER_BOUND" } else { "FACE_BOUND" };
            bounds.push(self.add(format_args!("{kind}('',{outline},.T.)"))?);
        }
        let surface = if face.flat {
            let plane = face.plane();
            let placement = self.placement(plane.origin, plane.normal, plane.axes[0])?;
            self.add(format_args!("PLANE('',{placement})"))?
        } else {
            self.surface(&face.surface)?
        };
        self.add(format_args!(
            "ADVANCED_FACE('',{},{surface},{})",
            list(bounds),
            flag(face.flat || !face.flipped)
        ))
    }

    /// Each connected part as a shell of the given kind. With `cavities`, all but the first are
    /// turned: STEP stores a cavity as if it were a body, and then reverses it.
    fn shells(&mut self, shell: &Shell, kind: &str, cavities: bool) -> io::Result<Vec<Id>> {
        let (edges, mut shells) = (self.edges(shell)?, Vec::new());
        for own in shell.components() {
            let mut faces = Vec::new();
            for mut face in own.into_iter().map(|face| shell.faces[face].clone()) {
                if cavities && !shells.is_empty() {
                    face.flip();
                }
                faces.push(self.face(&face, &edges)?);
            }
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
