//! The words for what a loft did to its sections.

use super::align::Aligned;
use super::along::Fit;
use super::outline::Outline;
use super::seam::Seam;
use super::warp::offset;
use crate::data::{Note, brief};
use crate::fit::corners::Sharpness;
use crate::fit::{Closure, Options};

/// The runs that a message lists; it counts the rest.
const LISTED: usize = 6;

/// Names ascending sections, which count from 0, as "section 2" or "sections 1 to 4 and 7".
pub(super) fn named(sections: &[usize]) -> String {
    let runs: Vec<&[usize]> = sections.chunk_by(|a, b| a + 1 == *b).collect();
    let name = |run: &&[usize]| match run {
        [first, _, .., last] => vec![format!("{} to {}", first + 1, last + 1)],
        _ => run.iter().map(|at| (at + 1).to_string()).collect(),
    };
    let mut parts: Vec<String> = runs.iter().take(LISTED).flat_map(name).collect();
    let rest: usize = runs.iter().skip(LISTED).map(|run| run.len()).sum();
    parts.extend((rest > 0).then(|| format!("{rest} more")));
    format!("section{} {}", if sections.len() == 1 { "" } else { "s" }, listed(parts))
}

/// Names ascending gaps, each given by its two sections, as "from section 1 to 3 and 7 to 8".
pub(super) fn named_gaps(gaps: &[[usize; 2]]) -> String {
    let runs: Vec<&[[usize; 2]]> = gaps.chunk_by(|a, b| a[1] == b[0]).collect();
    let name = |run: &&[[usize; 2]]| format!("{} to {}", run[0][0] + 1, run[run.len() - 1][1] + 1);
    let mut parts: Vec<String> = runs.iter().take(LISTED).map(name).collect();
    parts.extend((runs.len() > LISTED).then(|| format!("in {} more places", runs.len() - LISTED)));
    format!("from section {}", listed(parts))
}

fn listed(mut parts: Vec<String>) -> String {
    let last = parts.pop().unwrap_or_default();
    if parts.is_empty() { last } else { format!("{} and {last}", parts.join(", ")) }
}

/// The sections of a list for which `holds`, unless there is none. `first` is the place of the
/// list among all sections.
fn those<T>(list: &[T], first: usize, holds: impl Fn(&T) -> bool) -> Option<String> {
    let found: Vec<usize> =
        (0..list.len()).filter(|&at| holds(&list[at])).map(|at| first + at).collect();
    (!found.is_empty()).then(|| named(&found))
}

/// What was made of the points. `thickness` is the least that a section was given.
pub(super) fn on_outlines(
    outlines: &[Outline],
    first: usize,
    options: &Options,
    thickness: f64,
) -> Vec<Note> {
    let those = |holds: &dyn Fn(&Outline) -> bool| those(outlines, first, holds);
    let most = |holds: &dyn Fn(&Outline) -> bool| {
        those(holds)
            .filter(|_| 2 * outlines.iter().filter(|own| holds(own)).count() >= outlines.len())
    };
    let (guesses_seam, guesses_corners) =
        (options.closure == Closure::Auto, options.corners.is_none());
    let has_corners = |own: &Outline| own.sharpness[1..].contains(&Sharpness::Corner);
    let notes = [
        those(&|own| !own.merged.is_empty()).map(|sections| {
            Note::info(format!("merged points of {sections} that differ by rounding only"))
        }),
        those(&|own| guesses_seam && own.closed && own.seam == Seam::Ring).map(|sections| {
            Note::info(format!("closed {sections}, since the gap from the last point to the first is one more step; `open` keeps it"))
        }),
        most(&|own| guesses_seam && own.seam == Seam::Doubtful).map(|sections| {
            Note::warning(format!("left {sections} open, though the gap from the last point to the first is little more than a step; give `closed` for rings, or `open` for a slit"))
        }),
        those(&|own| !own.parted.is_empty()).map(|sections| {
            Note::info(format!("the two sides of {sections} touch, as where a half-breadth is 0; kept a thickness of up to {} there", brief(thickness)))
        }),
        those(&|own| guesses_corners && has_corners(own)).map(|sections| {
            Note::info(format!("kept the corners of {sections} sharp; `corners = 180` rounds them"))
        }),
        most(&|own| guesses_corners && own.is_ambiguous()).map(|sections| {
            Note::warning(format!("the points of {sections} are too few to tell corners from a curve, and were joined smoothly; give `corners = 10` for straight sides, or `corners = 180` for a curve"))
        }),
    ];
    notes.into_iter().flatten().collect()
}

/// What became of the fits of the sections, with the first warning that any of them has.
pub(super) fn on_fits(fits: &[Fit], first: usize) -> Vec<Note> {
    let tightened = those(fits, first, |fit| fit.tightened).map(|sections| {
        Note::info(format!("tightened {sections} between their points, to keep their shape"))
    });
    let warning = fits.iter().zip(first + 1..).find_map(|(fit, number)| {
        let note = fit.fitted.notes.iter().find(|note| note.is_warning())?;
        Some(Note::warning(format!("section {number}: {note}")))
    });
    tightened.into_iter().chain(warning).collect()
}

/// A start has moved if it is this share of a section off the start before it.
const MOVED: f64 = 0.02;

/// How the sections were matched.
pub(super) fn on_matching(aligned: &Aligned, first: usize) -> Vec<Note> {
    let mut notes = Vec::from_iter(aligned.reversed.first().map(|example| {
        Note::info(format!(
            "reversed {} of the sections to run like the first; the first of them is section {}",
            aligned.reversed.len(),
            first + example + 1
        ))
    }));
    let starts: Vec<f64> =
        aligned.tracks.iter().map(|track| track.place(track.section.start)).collect();
    let pairs: Vec<&[f64]> = starts.windows(2).collect();
    let moved = those(&pairs, first + 1, |pair| offset(pair[1], pair[0], true).abs() > MOVED);
    notes.extend(moved.map(|sections| {
        Note::info(format!("moved the start of {sections} to match the section before; `match = given` joins the first points"))
    }));
    notes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sections_are_named_in_runs() {
        assert_eq!(named(&[1]), "section 2");
        assert_eq!(named(&[0, 1, 2, 3, 6, 7]), "sections 1 to 4, 7 and 8");
        assert_eq!(named_gaps(&[[0, 1], [1, 2], [6, 7]]), "from section 1 to 3 and 7 to 8");
    }
}
