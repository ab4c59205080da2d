//! Follows corners from section to section, so that a chine goes on for as long as it shows.
//!
//! A point that one section cannot judge by itself is a corner if it carries on a corner of the
//! next. Without this, a chine would come and go as its angle crosses a threshold.

use super::align::{Aligner, NEAR_ENOUGH};
use super::pairing::Corner;
use super::section::Section;
use super::warp::wrap;
use crate::fit::corners::{Polygon, Sharpness};

/// Points that turn by more than this many degrees are too coarse to show that a hull's keel has
/// become round.
const COARSE: f64 = 20.0;

/// Such a point carries on a corner if their turns differ by less than this factor, and their
/// shares by less than `IN_PLACE`. A square that becomes an octagon halves its turns.
const GRADUAL: f64 = 1.8;
const IN_PLACE: f64 = 0.005;

/// A section and one of its points.
type Place = (usize, usize);

/// Whether following corners could change anything.
pub(super) fn are_in_doubt(sharpness: &[Vec<Sharpness>]) -> bool {
    let any =
        |low, high| sharpness.iter().any(|own| own.iter().any(|at| (low..=high).contains(at)));
    let count = |own: &[Sharpness]| own[1..].iter().filter(|&&at| at == Sharpness::Corner).count();
    let are_uneven = sharpness.iter().any(|own| count(own) != count(&sharpness[0]));
    any(Sharpness::Likely, Sharpness::Corner)
        && (are_uneven || any(Sharpness::Possible, Sharpness::Likely))
}

/// Makes corners of the doubtful points that carry on a corner, and of likely ones that agree.
/// `sharpness` has a list for each section's points.
pub(super) fn follow(
    aligner: &Aligner,
    mut sections: Vec<Section>,
    sharpness: &mut [Vec<Sharpness>],
) {
    aligner.orient(&mut sections);
    let mut links = paired_links(aligner, &sections, sharpness);
    let coarse = (1..sections.len()).flat_map(|at| coarse_links(&sections, at));
    links.extend(coarse);
    links.sort_by_key(|&[(section, _), _]| section);
    for ends in links.iter().chain(links.iter().rev()) {
        let [a, b] = ends.map(|(section, index)| sharpness[section][index]);
        if a.max(b) == Sharpness::Corner || a.min(b) == Sharpness::Likely {
            ends.iter().for_each(|&(section, index)| sharpness[section][index] = Sharpness::Corner);
        }
    }
}

/// The share and the index of each point for which `holds`, ascending.
fn points_where(section: &Section, holds: impl Fn(usize) -> bool) -> (Vec<f64>, Vec<usize>) {
    let shares = section.curve.parameters().iter().map(|&t| wrap(section.share(t), section.closed));
    let mut found: Vec<(f64, usize)> = shares.zip(0..section.points.len()).collect();
    found.retain(|&(_, index)| holds(index));
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found.into_iter().unzip()
}

/// The pairs among the points of neighbouring sections that are not plainly smooth.
fn paired_links(
    aligner: &Aligner,
    sections: &[Section],
    sharpness: &[Vec<Sharpness>],
) -> Vec<[Place; 2]> {
    let candidates = |(section, own): (&Section, &Vec<Sharpness>)| {
        let (shares, indices) = points_where(section, |index| own[index] > Sharpness::Smooth);
        (Corner::all(section, &shares), indices)
    };
    let found: Vec<_> = sections.iter().zip(sharpness).map(candidates).collect();
    let mut links = Vec::new();
    // The shares of a ring and of an open section cannot be compared before the ring is cut.
    let can_pair = |&at: &usize| sections[at - 1].closed == sections[at].closed;
    for at in (1..sections.len()).filter(|&at| !found[at - 1].1.is_empty()).filter(can_pair) {
        let pairing = aligner.pairing(&sections[at - 1], &sections[at], NEAR_ENOUGH);
        let pairs = pairing.pairs(&found[at - 1].0, &found[at].0).into_iter();
        links.extend(pairs.map(|[a, b]| [(at - 1, found[at - 1].1[a]), (at, found[at].1[b])]));
    }
    links
}

/// The coarse turns of section `at` that are in the same place on the one before. Only sections
/// that are wide open have any: an airfoil's nose is a coarse turn too.
fn coarse_links(sections: &[Section], at: usize) -> Vec<[Place; 2]> {
    let turn = |at: usize, index: usize| {
        Polygon { points: &sections[at].points, closed: false }
            .turn(index)
            .unwrap_or(0.0)
            .to_degrees()
    };
    let [before, after] = [at - 1, at].map(|at| {
        let is_wide = sections[at].gap() > 0.05 * sections[at].length;
        points_where(&sections[at], |index| is_wide && turn(at, index) > COARSE)
    });
    let link = |(&share, &index): (&f64, &usize)| {
        let next = after.0.partition_point(|&other| other < share - IN_PLACE);
        let other = *after.1.get(next).filter(|_| after.0[next] < share + IN_PLACE)?;
        let ratio = turn(at - 1, index) / turn(at, other);
        (1.0 / GRADUAL..GRADUAL).contains(&ratio).then_some([(at - 1, index), (at, other)])
    };
    before.0.iter().zip(&before.1).filter_map(link).collect()
}
