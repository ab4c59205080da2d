//! Curves and surfaces as they are stored.

use crate::brep::Shell;
use crate::data::{Bounds, Point};
use crate::nurbs::{Curve, Direction, NurbsError, Surface};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

pub(super) type Points<'a> = Cow<'a, [[f64; 3]]>;
type Numbers<'a> = Cow<'a, [f64]>;

#[derive(Serialize, Deserialize)]
pub(super) struct StoredCurve<'a> {
    degree: usize,
    knots: Numbers<'a>,
    points: Points<'a>,
    #[serde(default)]
    weights: Option<Numbers<'a>>,
    #[serde(default)]
    closed: bool,
    #[serde(default)]
    parameters: Option<Numbers<'a>>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredSurface<'a> {
    degree: [usize; 2],
    knots: [Numbers<'a>; 2],
    points: Vec<Points<'a>>,
    #[serde(default)]
    weights: Option<Vec<Numbers<'a>>>,
    #[serde(default)]
    closed: [bool; 2],
    #[serde(default)]
    parameters: Option<[Numbers<'a>; 2]>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    flipped: bool,
}

pub(super) fn borrow(points: &[Point]) -> Points<'_> {
    Cow::Borrowed(bytemuck::cast_slice(points))
}

pub(super) fn own(points: Points) -> Vec<Point> {
    points.into_owned().into_iter().map(Point::from).collect()
}

/// Checks that stored parameters lie in the domain, and that a stored loop closes.
fn check(
    parameters: &[f64],
    domain: [f64; 2],
    seam_gap: Option<f64>,
    bounds: &Bounds,
) -> Result<(), NurbsError> {
    if let Some(&value) = parameters.iter().find(|t| !(domain[0]..=domain[1]).contains(t)) {
        return Err(NurbsError::Parameter { value, domain });
    }
    seam_gap
        .filter(|&gap| gap > Shell::gap_for(bounds))
        .map_or(Ok(()), |gap| Err(NurbsError::NotClosed { gap }))
}

impl<'a> StoredCurve<'a> {
    pub fn of(curve: &'a Curve) -> Self {
        Self {
            degree: curve.degree(),
            knots: curve.knots().into(),
            points: borrow(curve.control_points()),
            weights: curve.weights().map(Cow::from),
            closed: curve.closed,
            parameters: Some(curve.parameters().into()),
        }
    }

    pub fn open(self) -> Result<Curve, NurbsError> {
        let mut curve = Curve::new(self.degree, self.knots.into_owned(), own(self.points))?;
        if let Some(weights) = self.weights {
            curve = curve.with_weights(weights.into_owned())?;
        }
        (curve.closed, curve.parameters) =
            (self.closed, self.parameters.unwrap_or_default().into_owned());
        let seam_gap = curve.closed.then(|| (curve.ends()[1] - curve.ends()[0]).norm());
        check(&curve.parameters, curve.domain(), seam_gap, &curve.bounds()).map(|()| curve)
    }
}

impl<'a> StoredSurface<'a> {
    pub fn of(surface: &'a Surface) -> Self {
        let columns = surface.size()[1];
        Self {
            degree: surface.degree(),
            knots: surface.knots().map(Cow::from),
            points: surface.control_points().chunks(columns).map(borrow).collect(),
            weights: surface
                .weights()
                .map(|weights| weights.chunks(columns).map(Cow::from).collect()),
            closed: surface.closed,
            parameters: Some(surface.parameters().map(Cow::from)),
            flipped: surface.flipped,
        }
    }

    pub fn open(self) -> Result<Surface, NurbsError> {
        let rows = self.points.into_iter().map(own).collect();
        let mut surface = Surface::new(self.degree, self.knots.map(Cow::into_owned), rows)?;
        if let Some(weights) = self.weights {
            let expected = surface.size()[1];
            if let Some(row) = weights.iter().find(|row| row.len() != expected) {
                return Err(NurbsError::Count {
                    what: "weights in a row",
                    found: row.len(),
                    expected,
                });
            }
            surface = surface.with_weights(weights.concat())?;
        }
        (surface.closed, surface.flipped) = (self.closed, self.flipped);
        surface.parameters = self.parameters.unwrap_or_default().map(Cow::into_owned);
        for (k, direction) in Direction::BOTH.into_iter().enumerate() {
            let seam_gap = surface.closed[k].then(|| surface.seam_gap(direction));
            check(&surface.parameters[k], surface.domain()[k], seam_gap, &surface.bounds())?;
        }
        Ok(surface)
    }
}
