//! The curvature comb: teeth on the outside of each bend, as long as the curvature is great.

use super::path::Path;
use crate::data::{Point, Vector};
use crate::nurbs::Curve;
use crate::write::Sink;
use std::io::{self, Write};

/// The longest tooth, the distance between teeth and the least curvature worth a comb, in pixels.
pub(super) const LONGEST: f64 = 64.0;
const SPACING: f64 = 5.0;
const LEAST_CURVATURE: f64 = 1e-7;
const MOST_TEETH: f64 = 2000.0;

pub(super) struct Comb {
    /// For each smooth part, the root of each tooth and the curvature vector there.
    parts: Vec<Vec<(Point, Vector)>>,
    /// The curvature of the longest tooth.
    full: f64,
}

impl Comb {
    /// A comb for each panel's curves, all to one scale.
    pub fn of_each(panels: &[Vec<Curve>]) -> Vec<Self> {
        let parts = |curves: &Vec<Curve>| Vec::from_iter(curves.iter().flat_map(teeth));
        let all: Vec<_> = panels.iter().map(parts).collect();
        let sizes = all.iter().flatten().flatten().map(|(_, bend)| bend.norm());
        let mut sizes: Vec<f64> = sizes.filter(|&size| size > LEAST_CURVATURE).collect();
        sizes.sort_by(f64::total_cmp);
        // One sharp nose must not flatten all the rest.
        let full = sizes.last().map_or(1.0, |most| most.min(3.0 * sizes[sizes.len() * 9 / 10]));
        all.into_iter().map(|parts| Self { parts, full }).collect()
    }

    pub fn is_clipped(&self) -> bool {
        self.parts.iter().flatten().any(|(_, bend)| bend.norm() > self.full)
    }

    pub fn draw(&self, out: &mut Sink) -> io::Result<()> {
        let tip =
            |(root, bend): &(Point, Vector)| root - (bend / self.full).cap_magnitude(1.0) * LONGEST;
        let (mut teeth, mut envelope) = (Path::in_pixels(), Path::in_pixels());
        for part in &self.parts {
            part.iter().for_each(|tooth| teeth.polyline([tooth.0, tip(tooth)]));
            envelope.polyline(part.iter().map(tip));
        }
        writeln!(
            out,
            r##"<g class="comb" stroke="#b455c8">
<path stroke-width="0.6" opacity="0.5" d="{teeth}"/>
<path stroke-width="0.9" d="{envelope}"/>
</g>"##
        )
    }
}

/// The teeth of each smooth part. They are about evenly spaced at half their greatest length, so
/// tight bends get more.
fn teeth(curve: &Curve) -> Vec<Vec<(Point, Vector)>> {
    let parts = (8192 / curve.control_points().len()).clamp(1, 256);
    let parameters = curve.knots.subdivided(|_| parts).breaks();
    let points = curve.points_at(&parameters);
    let legs: Vec<Vector> = points.windows(2).map(|pair| pair[1] - pair[0]).collect();
    // The limit keeps a corner from drawing a crowd of teeth.
    let turn = |k: usize| legs[k].angle(&legs[k.saturating_sub(1)]).min(0.2);
    let reach = |k: usize| legs[k].norm() + LONGEST / 2.0 * turn(k);
    let total: f64 = (0..legs.len()).map(reach).sum();
    let spacing = total / (total / SPACING).clamp(1.0, MOST_TEETH).round();

    let (mut chosen, mut ahead) = (Vec::new(), 0.0);
    for (k, pair) in parameters.windows(2).enumerate() {
        let length = reach(k);
        while ahead < length {
            chosen.push(pair[0] + (pair[1] - pair[0]) * ahead / length);
            ahead += spacing;
        }
        ahead -= length;
    }
    chosen.push(curve.domain()[1]);
    let tooth = |t: f64| {
        let [at, first, second] = curve.jet(t);
        let bend = first.cross(&second).cross(&first) / first.norm_squared().powi(2);
        bend.norm().is_finite().then_some((at.into(), bend))
    };
    let corners = curve.corners();
    let part_of = |t: &f64| corners.partition_point(|corner| corner <= t);
    let parts = chosen.chunk_by(|a, b| part_of(a) == part_of(b));
    parts.map(|part| part.iter().copied().filter_map(tooth).collect()).collect()
}
