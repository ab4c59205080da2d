//! One shape's form and measures, for the report and the summary.

use crate::data::{Grid, Note, Points, brief, place};
use crate::inspect::{self, CurveReport, SolidReport, SurfaceReport};
use crate::model::Solid;
use crate::nurbs::{Curve, Surface};
use serde::Serialize;

/// The form and the measures of one shape.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are those of the shapes")]
pub enum Measured {
    /// A curve.
    #[non_exhaustive]
    Curve {
        degree: usize,
        rational: bool,
        closed: bool,
        control_points: usize,
        #[serde(flatten)]
        measures: CurveReport,
    },
    /// A surface, on its own or as the one that a solid was made from.
    #[non_exhaustive]
    Surface {
        degree: [usize; 2],
        rational: bool,
        closed: [bool; 2],
        control_points: [usize; 2],
        #[serde(flatten)]
        measures: SurfaceReport,
    },
    /// A solid.
    #[non_exhaustive]
    Solid {
        faces: usize,
        /// A proven bound on how far any edge is from its faces.
        gap: f64,
        #[serde(flatten)]
        measures: SolidReport,
    },
}

pub(super) fn counted(count: usize, what: &str) -> String {
    format!("{count} {what}{}", if count == 1 { "" } else { "s" })
}

type Line = (&'static str, String);

impl Measured {
    pub(super) fn curve(curve: &Curve, input: Option<&Points>) -> Self {
        Self::Curve {
            degree: curve.degree(),
            rational: curve.weights().is_some(),
            closed: curve.is_closed(),
            control_points: curve.control_points().len(),
            measures: inspect::curve(curve, input),
        }
    }

    pub(super) fn surface(surface: &Surface, input: Option<&Grid>) -> Self {
        Self::Surface {
            degree: surface.degree(),
            rational: surface.weights().is_some(),
            closed: surface.is_closed(),
            control_points: surface.size(),
            measures: inspect::surface(surface, input),
        }
    }

    pub(super) fn solid(solid: &Solid) -> Self {
        Self::Solid { faces: solid.face_count(), gap: solid.gap(), measures: inspect::solid(solid) }
    }

    pub(super) fn warnings(&self) -> &[Note] {
        match self {
            Self::Curve { measures, .. } => &measures.warnings,
            Self::Surface { measures, .. } => &measures.warnings,
            Self::Solid { measures, .. } => &measures.warnings,
        }
    }

    pub(super) fn reword(&mut self, reword: impl Fn(&str) -> String) {
        let notes = match self {
            Self::Curve { measures, .. } => &mut measures.warnings,
            Self::Surface { measures, .. } => &mut measures.warnings,
            Self::Solid { measures, .. } => &mut measures.warnings,
        };
        notes.iter_mut().for_each(|note| *note = note.reworded(&reword));
    }

    /// The degree, the control points, the strain energy and the overshoot, as a table shows them.
    pub(super) fn cells(&self) -> [String; 4] {
        let (degree, count, energy, overshoot) = match self {
            Self::Curve { degree, control_points, measures, .. } => {
                (degree.to_string(), *control_points, measures.strain_energy, measures.overshoot)
            }
            Self::Surface { degree: [p, q], control_points: [rows, columns], measures, .. } => {
                (format!("{p}x{q}"), rows * columns, measures.strain_energy, measures.overshoot)
            }
            Self::Solid { .. } => Default::default(),
        };
        [
            degree,
            count.to_string(),
            energy.map_or("-".into(), brief),
            overshoot.map_or("-".into(), percent),
        ]
    }

    /// The lines of the summary. `stated` is the continuity that the scheme promises.
    pub(super) fn lines(&self, unit: &str, stated: Option<usize>) -> Vec<Line> {
        let size = |label, value: Option<f64>, power: &str| {
            value.map(|value| (label, format!("{} {unit}{power}", brief(value))))
        };
        let radius = |radius: Option<f64>, at: Option<[f64; 3]>, near: Option<String>| {
            let near = near.map_or_else(String::new, |near| format!(", near {near}"));
            Some((
                "least radius",
                format!("{} {unit} at {}{near}", brief(radius?), place(&at?.into())),
            ))
        };
        let kind = |rational: bool| if rational { ", rational" } else { "" };
        let lines = match self {
            Self::Curve { degree, rational, closed, control_points, measures } => {
                let (state, at) =
                    (if *closed { "closed" } else { "open" }, measures.min_radius_at.as_ref());
                vec![
                    Some((
                        "curve",
                        format!(
                            "{state}, degree {degree}{}, {control_points} control points",
                            kind(*rational)
                        ),
                    )),
                    continuity(measures.continuity.or(stated), measures.corners, "corner"),
                    size("length", Some(measures.length), ""),
                    size("area", measures.area, "^2"),
                    energy(measures.strain_energy, measures.bending_energy),
                    radius(
                        measures.min_radius,
                        at.map(|at| at.point),
                        at.and_then(|at| at.nearest_point).map(|near| format!("point {near}")),
                    ),
                    measures.inflections.map(|count| ("inflections", count.to_string())),
                    measures.overshoot.map(overshoot),
                ]
            }
            Self::Surface {
                degree: [p, q],
                rational,
                closed,
                control_points: [rows, columns],
                measures,
            } => {
                let state = ["open", "closed in v", "closed in u", "closed in u and v"]
                    [2 * usize::from(closed[0]) + usize::from(closed[1])];
                let at = measures.min_radius_at.as_ref();
                let near = at
                    .and_then(|at| at.nearest_point)
                    .map(|[row, column]| format!("row {row}, column {column}"));
                vec![
                    Some((
                        "surface",
                        format!(
                            "{state}, degree {p} x {q}{}, {rows} x {columns} control points",
                            kind(*rational)
                        ),
                    )),
                    continuity(measures.continuity.or(stated), measures.creases, "crease"),
                    size("area", Some(measures.area), "^2"),
                    energy(measures.strain_energy, measures.bending_energy),
                    radius(measures.min_radius, at.map(|at| at.point), near),
                    measures.overshoot.map(overshoot),
                ]
            }
            Self::Solid { faces, gap, measures } => {
                // A gap below a billionth of the body's size is round-off.
                let is_told = *gap > 1e-9 * measures.area.unwrap_or(0.0).sqrt();
                let meeting = if is_told {
                    format!(", meeting within {gap:.1e} {unit}")
                } else {
                    String::new()
                };
                vec![
                    Some(("solid", format!("watertight, {}{meeting}", counted(*faces, "face")))),
                    size("total area", measures.area, "^2"),
                    size("volume", measures.volume, "^3"),
                ]
            }
        };
        lines.into_iter().flatten().collect()
    }
}

fn continuity(order: Option<usize>, sharp: usize, what: &str) -> Option<Line> {
    let apart =
        if sharp > 0 { format!(", but for {}", counted(sharp, what)) } else { String::new() };
    Some(("continuity", format!("C{}{apart}", order?)))
}

fn energy(strain: Option<f64>, bending: Option<f64>) -> Option<Line> {
    let [strain, bending] =
        [strain, bending].map(|energy| energy.map_or("unbounded".into(), brief));
    Some(("energy", format!("strain {strain}, bending {bending}")))
}

fn overshoot(share: f64) -> Line {
    ("overshoot", format!("{} of the range", percent(share)))
}

fn percent(share: f64) -> String {
    format!("{:.2}%", 100.0 * share)
}
