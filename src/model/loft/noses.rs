//! Ties together the *noses* that every section has: tight but smooth bends, such as a leading
//! edge. Left untied, a nose would be blended with the flank of the next section, and blunted.

use super::section::Section;
use super::warp::{Warp, offset, wrap};

/// A nose turns by at least this many radians within `WIDTH` of the length to each side. An
/// ellipse has one from about 4 to 1.
const TURN: f64 = 1.0;
const WIDTH: f64 = 0.02;

/// A nose nearer than this to a crease or an end is held in line by that.
const CLEARANCE: f64 = 0.05;

/// The share of a section by which a nose may move from one section to the next.
const REACH: f64 = 0.2;

/// No stretch of a section is made more than this many times as long, or as short, for a nose.
const GREATEST_STRETCH: f64 = 4.0;

/// For each section the gentle warp that puts its noses on those of the first; none if there is no
/// nose that all have. `warps` and `creases` are from tying the corners.
pub(super) fn tie(sections: &[Section], warps: &[Warp], creases: &[f64]) -> Option<Vec<Warp>> {
    let closed = sections[0].closed;
    let fixed = || creases.iter().copied().chain([0.0, 1.0].into_iter().filter(|_| !closed));
    let places = |at: usize| {
        let shares = noses(&sections[at].turns, closed).into_iter();
        let is_free = |&v: &f64| fixed().all(|other| offset(v, other, closed).abs() > CLEARANCE);
        shares.map(|share| wrap(warps[at].backward(share), closed)).filter(is_free).collect()
    };
    // Each chain follows one nose from section to section, for as long as it has a near successor.
    let first: Vec<f64> = places(0);
    let mut chains: Vec<Vec<f64>> = first.into_iter().map(|v| vec![v]).collect();
    for at in 1..sections.len() {
        let lasts: Vec<f64> = chains.iter().map(|chain| chain[chain.len() - 1]).collect();
        let own: Vec<f64> = (!lasts.is_empty()).then(|| places(at))?;
        chains.retain_mut(|chain| {
            let last = chain[chain.len() - 1];
            let next = nearest(last, &own, closed).filter(|&next| {
                offset(next, last, closed).abs() < REACH
                    && nearest(next, &lasts, closed) == Some(last)
            });
            chain.extend(next.map(|next| last + offset(next, last, closed)));
            next.is_some()
        });
    }
    let warp = |at: usize| {
        let mut anchors: Vec<[f64; 2]> = chains.iter().map(|chain| [chain[0], chain[at]]).collect();
        anchors.extend(creases.iter().map(|&crease| [crease; 2]));
        anchors.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Warp::new(anchors, closed).smoothed(GREATEST_STRETCH).filter(|_| !chains.is_empty())
    };
    (0..sections.len()).map(warp).collect()
}

fn nearest(to: f64, among: &[f64], closed: bool) -> Option<f64> {
    let gap = |at: &f64| offset(*at, to, closed).abs();
    among.iter().copied().min_by(|a, b| gap(a).total_cmp(&gap(b)))
}

/// The middles of the places where much turning is packed, from (share, angle) pairs.
fn noses(turns: &[(f64, f64)], closed: bool) -> Vec<f64> {
    let laps: &[f64] = if closed { &[-1.0, 0.0, 1.0] } else { &[0.0] };
    let all: Vec<(f64, f64)> = laps
        .iter()
        .flat_map(|lap| turns.iter().map(move |&(share, angle)| (share + lap, angle)))
        .collect();
    let near = |share: f64| {
        let [first, end] =
            [-WIDTH, WIDTH].map(|side| all.partition_point(|&(at, _)| at < share + side));
        &all[first..end]
    };
    let turn = |share: f64| near(share).iter().map(|(_, angle)| angle).sum::<f64>();
    let mut candidates: Vec<(f64, f64)> =
        (0..400).map(|at| f64::from(at) / 400.0).map(|share| (share, turn(share))).collect();
    candidates.retain(|&(_, turn)| turn > TURN);
    candidates.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut noses: Vec<f64> = Vec::new();
    for (mut share, _) in candidates {
        for _ in 0..3 {
            share = near(share).iter().map(|(at, angle)| at * angle).sum::<f64>() / turn(share);
        }
        let is_apart = |nose: &f64| laps.iter().all(|lap| (nose + lap - share).abs() > 3.0 * WIDTH);
        if noses.iter().all(is_apart) {
            noses.push(share.rem_euclid(1.0));
        }
    }
    noses
}
