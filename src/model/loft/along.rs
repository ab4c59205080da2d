//! Fits one section, and keeps the curve to the shape of its points.

use super::crossing::crossing;
use super::outline::Outline;
use crate::fit::corners::Sharpness;
use crate::fit::preserve::{Corridor, Lines, Preserver};
use crate::fit::{self, Closure, FitError, Fitted, Method, Options};
use crate::nurbs::Curve;

/// The least turn at which keeping the shape may add a corner. Each corner is a crease along the
/// whole loft, and noise alone can turn the points by less.
const LEAST_CORNER: f64 = 1.0;

/// The slacks by which a curve may stray where its points are not flat. Few points on a smooth
/// lobe leave the corridor by nearly this much, and are right to.
const CURVED: f64 = 2.5;

/// A fitted section.
pub(super) struct Fit {
    pub fitted: Fitted<Curve>,
    /// Whether the curve is no longer the scheme's own.
    pub tightened: bool,
    /// How far the scheme's own curve leaves the shape of the points.
    pub overshoot: f64,
}

/// The scheme's own curve.
pub(super) fn plain(outline: &Outline, options: &Options) -> Result<Fit, FitError> {
    let (points, own) = outline.task(options);
    Ok(Fit { fitted: fit::curve(&points, &own)?, tightened: false, overshoot: 0.0 })
}

/// Without `preserves`, the curve is only measured.
pub(super) fn fit(outline: &Outline, options: &Options, preserves: bool) -> Result<Fit, FitError> {
    let mut fit = plain(outline, options)?;
    if matches!(options.method, Method::Trig(_)) || options.is_graph() {
        return Ok(fit);
    }
    let plain = &fit.fitted.shape;
    let lines = Lines::along(plain);
    let mut polygon = lines.points.clone();
    polygon.extend(plain.closed.then_some(polygon[0]));

    // Interproximation is free within its regions, so it is only kept from crossing itself.
    if options.method.interpolates() {
        fit.fitted.notes.extend(fit::review::kink_warning(
            plain,
            &lines.points,
            &fit.fitted.kept[0],
        ));
        let points_at = |parameters: &[f64]| plain.points_at(parameters);
        if lines.may_stray(points_at) {
            let corridor = Corridor::new(lines.clone());
            let strays = corridor.strays(points_at).into_iter().enumerate();
            let faults = strays.filter(|(gap, own)| {
                own.slacks > if corridor.is_flat(*gap) { 1.0 } else { CURVED }
            });
            fit.overshoot = faults.map(|(_, stray)| stray.distance).fold(0.0, f64::max);
        }
    }
    if !preserves {
        return Ok(fit);
    }
    // A user who has ruled out corners has asked for a rounded curve.
    let is_rounded = options.corners >= Some(180.0);
    // Where the points themselves cross, no curve through them does better.
    let crossed = |curve: &Curve| crossed_gaps(curve).filter(|_| crossing(&polygon).is_none());
    if (fit.overshoot == 0.0 || is_rounded) && crossed(plain).is_none() {
        return Ok(fit);
    }
    let is_smooth_ring =
        options.closure == Closure::Closed && !outline.sharpness.contains(&Sharpness::Corner);
    let least_corner = match options.corners {
        _ if is_smooth_ring => f64::INFINITY,
        Some(degrees) => degrees.to_radians().max(LEAST_CORNER),
        None => LEAST_CORNER,
    };
    let mut preserver = Preserver::new(Corridor::new(lines), least_corner);
    for round in 0.. {
        let spline = preserver.spline();
        let curve = &mut fit.fitted.shape;
        (curve.knots, curve.net) = (spline.knots, spline.points.into());
        let Some(gaps) = crossed(curve).filter(|_| round < ROUNDS) else { break };
        if gaps.map(|gap| preserver.tighten(gap)) == [false; 2] {
            break;
        }
    }
    (fit.tightened, fit.fitted.conversion_bound) = (true, 0.0);
    Ok(fit)
}

/// The most times that a section is tightened, which keeps the cost linear.
const ROUNDS: usize = 32;

/// Two gaps between points in which a fitted curve crosses itself.
fn crossed_gaps(curve: &Curve) -> Option<[usize; 2]> {
    let mut sites = curve.parameters().to_vec();
    sites.extend(curve.closed.then_some(curve.domain()[1]));
    let mut sharp = curve.corners();
    sharp.extend(curve.domain());
    sharp.sort_by(f64::total_cmp);
    let is_sharp = |t: f64| sharp.binary_search_by(|at| at.total_cmp(&t)).is_ok();
    let mut samples = Vec::with_capacity(4 * sites.len());
    for pair in sites.windows(2) {
        // The two sides of a thin edge may cross within a sliver of their first gaps.
        let shares: &[f64] = match is_sharp(pair[0]) || is_sharp(pair[1]) {
            true => &[0.0, 0.002, 0.03, 0.12, 0.25, 0.5, 0.75, 0.88, 0.97, 0.998],
            false => &[0.0, 0.25, 0.5, 0.75],
        };
        samples.extend(shares.iter().map(|share| pair[0] + share * (pair[1] - pair[0])));
    }
    samples.extend(sites.last());
    let sides = crossing(&curve.points_at(&samples))?;
    Some(sides.map(|side| sites.partition_point(|&site| site <= samples[side]) - 1))
}
