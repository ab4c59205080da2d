//! Warns where a fitted curve or surface is not the shape that its points imply.
//!
//! The schemes stay true to their papers, so nothing is changed here. There are three faults:
//! points that nearly coincide and leave a kink, a corner that was rounded, and overshoot beyond
//! the corridor of [`super::preserve`]. An option is named for overshoot only after a trial fit
//! has shown that it helps. A grid is judged by some of its rows and columns.

use super::corners::{Polygon, ROUNDING, Sharpness, angle};
use super::fitted::Kept;
use super::preserve::{Corridor, Lines, Stray};
use super::{Beta, Closure, Fitted, Options, Params, Quartic, Tension, TrigBlend};
use crate::data::{Bounds, Column, Grid, Note, Point, Points, Vector, brief};
use crate::nurbs::{Curve, Direction, Surface};

/// The overshoot that gets a warning, in slacks: 1.2% of a shape's size, which the eye sees; and
/// 2.5% of the range of heights, a little above what the quartic's own tension leaves of a step.
const TOO_FAR: f64 = 6.0;
const TOO_HIGH: f64 = 12.5;

/// The same beside a crest, where the points turn back: 10%.
const AT_A_CREST: f64 = 50.0;

/// A kink is this many times as curved as the points around it.
const KINK: f64 = 8.0;

/// The most points to each side of a fault that a trial fit takes: of a curve, and of a grid.
const TRIAL: [usize; 2] = [2000, 24];

/// The rows, and the columns, of a grid that are examined: this many evenly spread, and as many
/// with the sharpest steps.
const LINES: usize = 8;

/// Warnings about a curve that was fitted to `input` with `options`.
pub(crate) fn curve(input: &Points, options: &Options, fitted: &Fitted<Curve>) -> Vec<Note> {
    if !options.method.interpolates() || input.column(Column::Approximate).is_some() {
        return Vec::new();
    }
    let heights = options.is_graph().then(|| input.bounds());
    let (curve, kept) = (&fitted.shape, &fitted.kept[0]);
    let met = curve.points_at(curve.parameters());
    let mut notes = Vec::new();
    if heights.is_none() && input.column(Column::T).is_none() {
        notes.extend(kink_warning(curve, &met, kept));
        let corner = rounded_corners(curve, &met).next().filter(|_| guesses(options, fitted));
        notes.extend(corner.map(|at| corner_warning("point", kept.input_index(at))));
    }
    if let Some((gap, stray)) = overshoot(curve, &met, heights).filter(|_| notes.is_empty()) {
        let at = kept.input_index(gap);
        let range = at.saturating_sub(TRIAL[0])..input.points().len().min(at + TRIAL[0]);
        let closure =
            if range.len() == input.points().len() { options.closure } else { Closure::Open };
        let part = input.rearranged(range.map(|index| (index, input.points()[index])));
        let remedy = remedy(options, heights.is_some(), stray, |options| {
            let curve = super::curve(&part, &Options { closure, ..options.clone() }).ok()?.shape;
            let met = curve.points_at(curve.parameters());
            Some(overshoot(&curve, &met, heights).map_or(0.0, |(_, stray)| stray.slacks))
        });
        let place = format!("after point {}", at + 1);
        notes.push(overshoot_warning("curve", &place, stray, &remedy));
    }
    notes
}

/// Warnings about a surface that was fitted to `input` with `options`.
pub(crate) fn surface(input: &Grid, options: &Options, fitted: &Fitted<Surface>) -> Vec<Note> {
    if !options.method.interpolates() || input.column(Column::Approximate).is_some() {
        return Vec::new();
    }
    let heights = super::followed_lattice(input, options).map(|_| input.bounds());
    let mut notes = Vec::new();
    for (k, what) in [(0, "row"), (1, "column")].into_iter().filter(|_| heights.is_none()) {
        let lines: Vec<_> =
            spread_lines(&fitted.shape, k).map(|at| line(&fitted.shape, k, at)).collect();
        // A crease or a merged row is for all lines, so a third of them must want it.
        let common = |found: Vec<usize>| {
            let votes = |at: &usize| found.iter().filter(|other| *other == at).count();
            let most = found.iter().copied().find(|at| 3 * votes(at) >= lines.len())?;
            Some([most.max(1) - 1, most].map(|at| fitted.kept[k].input_index(at)))
        };
        if let Some(pair) =
            common(lines.iter().flat_map(|(curve, met)| kinks(curve, met)).collect())
        {
            let [rows, columns] = input.size();
            let point = |at: usize, line: usize| {
                input.points()[if k == 0 { at * columns + line } else { line * columns + at }]
            };
            let gaps = (0..[columns, rows][k])
                .map(|line| (point(pair[1], line) - point(pair[0], line)).norm());
            notes.push(twin_warning(what, pair, gaps.fold(0.0, f64::max)));
        }
        let corners = lines.iter().flat_map(|(curve, met)| rounded_corners(curve, met));
        let corner = common(corners.collect()).filter(|_| guesses(options, fitted));
        notes.extend(corner.map(|[_, at]| corner_warning(what, at)));
    }
    if let Some((at, stray)) = grid_overshoot(input, fitted, heights).filter(|_| notes.is_empty()) {
        let [rows, columns] =
            [0, 1].map(|k| at[k].saturating_sub(TRIAL[1])..input.size()[k].min(at[k] + TRIAL[1]));
        let [closure_u, closure_v] =
            [(&rows, 0, options.closure_u), (&columns, 1, options.closure_v)].map(
                |(range, k, own)| if range.len() == input.size()[k] { own } else { Closure::Auto },
            );
        let points =
            rows.clone().flat_map(|row| &input.points()[row * input.size()[1]..][columns.clone()]);
        let part = Grid::new(rows.len(), columns.len(), points.copied()).ok();
        let remedy = remedy(options, heights.is_some(), stray, |options| {
            let (part, options) =
                (part.as_ref()?, Options { closure_u, closure_v, ..options.clone() });
            let fitted = super::surface(part, &options).ok()?;
            Some(grid_overshoot(part, &fitted, heights).map_or(0.0, |(_, stray)| stray.slacks))
        });
        let place = format!("near row {}, column {}", at[0] + 1, at[1] + 1);
        notes.push(overshoot_warning("surface", &place, stray, &remedy));
    }
    notes
}

/// Whether the user has said nothing of corners, and has not been warned of one yet.
fn guesses<T>(options: &Options, fitted: &Fitted<T>) -> bool {
    options.corners.is_none() && !options.find_corners && !fitted.notes.iter().any(Note::is_warning)
}

/// The first option that brings the overshoot below the limit, or else the best that halves it.
/// `trial` gives the slacks by which a fit overshoots, or 0 if it is below the limit.
fn remedy(
    options: &Options,
    are_heights: bool,
    stray: Stray,
    trial: impl Fn(&Options) -> Option<f64>,
) -> String {
    let with = |change: &dyn Fn(&mut Options)| {
        let mut changed = options.clone();
        change(&mut changed);
        changed
    };
    // Other parameters would no longer give one height at each place.
    let spaced =
        |params| with(&|own| own.params = if are_heights { own.params } else { Some(params) });
    let tense = Quartic { tension: Tension::Auto, ..Quartic::default() };
    let blend = TrigBlend { beta: Beta::Auto, ..TrigBlend::default() };
    let choices = [
        (
            "`params = centripetal`",
            if options.params.is_some() { spaced(Params::Centripetal) } else { options.clone() },
        ),
        ("`params = chord`", spaced(Params::Chord)),
        ("`method = quartic` with `tension = auto`", with(&|own| own.method = tense.into())),
        ("`method = trig-blend` with `beta = auto`", with(&|own| own.method = blend.into())),
        ("`corners = 30`", with(&|own| own.corners = Some(30.0))),
        (
            "`corners = 0`, which joins the points by straight lines,",
            with(&|own| own.corners = Some(0.0)),
        ),
    ];
    let mut best = (stray.slacks / 2.0, "add points there".to_owned());
    for (words, choice) in choices.iter().filter(|(_, choice)| choice != options) {
        match trial(choice) {
            Some(0.0) => return format!("{words} keeps their shape"),
            Some(slacks) if slacks < best.0 => best = (slacks, format!("{words} lessens it")),
            _ => {}
        }
    }
    best.1
}

fn overshoot_warning(what: &str, place: &str, stray: Stray, remedy: &str) -> Note {
    Note::warning(format!(
        "the {what} overshoots {place} by {:.1}% of its extent, which the points do not imply; {remedy}",
        stray.percent()
    ))
}

fn corner_warning(what: &str, index: usize) -> Note {
    Note::warning(format!(
        "{what} {} looks like a corner, and was rounded; `corners = auto` keeps it sharp, and `corners = 180` says that it is round",
        index + 1
    ))
}

fn twin_warning(what: &str, pair: [usize; 2], distance: f64) -> Note {
    let digit = 10.0_f64.powf((1.5 * distance).log10().floor());
    Note::warning(format!(
        "{what}s {} and {} are only {} apart, which leaves a kink; `merge = {}` makes them one",
        pair[0] + 1,
        pair[1] + 1,
        brief(distance),
        brief((1.5 * distance / digit).ceil() * digit)
    ))
}

/// A warning of the first kink that nearly coincident points leave in a curve that meets `met`.
pub(crate) fn kink_warning(curve: &Curve, met: &[Point], kept: &Kept) -> Option<Note> {
    let found = kinks(curve, met);
    let pair = |at: usize| [(at + met.len() - 1) % met.len(), at];
    let widest = found.iter().map(|&at| pair(at)).map(|[a, b]| (met[a] - met[b]).norm());
    let first = pair(*found.first()?).map(|at| kept.input_index(at));
    Some(twin_warning("point", first, widest.fold(0.0, f64::max)))
}

/// The points that nearly coincide with the one before, and beside which the curve bends far more
/// tightly than the other points call for.
fn kinks(curve: &Curve, met: &[Point]) -> Vec<usize> {
    let polygon = Polygon { points: met, closed: curve.closed };
    let size = std::cell::LazyCell::new(move || polygon.size());
    let is_kink = move |&at: &usize| {
        let point = |steps: isize| polygon.beside(at, steps).map(|index| met[index]);
        let bend = |steps: [isize; 3]| {
            let [a, b, c] = [point(steps[0])?, point(steps[1])?, point(steps[2])?];
            Some(2.0 * angle(&(b - a), &(c - b)) / ((b - a).norm() + (c - b).norm()))
        };
        let around = [[-3, -2, 0], [-2, 0, 1], [0, 1, 2]].into_iter().filter_map(bend);
        let called_for = around.fold(1.0 / *size, f64::max);
        [-1, 0].into_iter().filter_map(|steps| polygon.beside(at, steps)).any(|index| {
            let [_, first, second] = curve.jet::<3>(curve.parameters()[index]);
            first.cross(&second).norm() > KINK * called_for * first.norm().powi(3)
        })
    };
    polygon.twins().filter(is_kink).collect()
}

/// The sure corners of the points at which the curve is smooth.
fn rounded_corners<'a>(curve: &'a Curve, met: &[Point]) -> impl Iterator<Item = usize> + use<'a> {
    let polygon = Polygon { points: met, closed: curve.closed };
    let (found, kept) = (polygon.sharpness(ROUNDING * polygon.size()), curve.corners());
    // A closed curve's seam has a rule and a note of its own.
    (1..met.len()).filter(move |&at| {
        let t = curve.parameters()[at];
        found[at] == Sharpness::Corner && kept.binary_search_by(|own| own.total_cmp(&t)).is_err()
    })
}

/// The gap in which a curve strays farthest, if that is too far. Heights have other units than
/// their positions, so they are judged in their box, made a cube.
fn overshoot(curve: &Curve, met: &[Point], heights: Option<Bounds>) -> Option<(usize, Stray)> {
    let scales = heights.map_or(Vector::repeat(1.0), |own| {
        own.size().map(|side| if side > own.round_off() { 1.0 / side } else { 0.0 })
    });
    let steps =
        met.windows(2).map(|pair| (pair[1] - pair[0]).component_mul(&scales).norm_squared());
    let size = heights.map_or_else(|| Bounds::of(met).diagonal() / 10.0, |_| 1.0);
    // Dense points leave no room for an overshoot that matters, and are not worth the search.
    if steps.fold(0.0, f64::max).sqrt() < 0.02 * size {
        return None;
    }
    let curve = curve.clone().moved(|point| (point - met[0]).component_mul(&scales).into());
    let lines =
        if heights.is_some() { Lines::along(&curve).in_unit_cube() } else { Lines::along(&curve) };
    let strays = Corridor::new(lines).strays(|parameters| curve.points_at(parameters));
    // Few points on a smooth wave do not show its crests, so a gap beside a crest has leeway.
    // So have heights at an end, where one may lie unseen.
    let rise = |gap: usize| Some((met.get(gap + 1)? - met.get(gap)?).component_mul(&scales));
    let turns_back = |gap: usize, other: usize| match (rise(gap).zip(rise(other)), heights) {
        (Some((a, b)), Some(_)) => a.component_mul(&b).min() < 0.0,
        (Some((a, b)), None) => a.dot(&b) < 0.0,
        (None, _) => heights.is_some(),
    };
    let limit = |gap: usize| match heights {
        _ if turns_back(gap, gap.wrapping_sub(1).min(met.len())) || turns_back(gap, gap + 1) => {
            AT_A_CREST
        }
        Some(_) => TOO_HIGH,
        None => TOO_FAR,
    };
    let faults = strays.into_iter().enumerate().filter(|(gap, stray)| stray.slacks > limit(*gap));
    faults.max_by(|a, b| a.1.slacks.total_cmp(&b.1.slacks))
}

/// Evenly spread lines of a fitted surface that run in direction `k`.
fn spread_lines(surface: &Surface, k: usize) -> impl Iterator<Item = usize> {
    let count = surface.parameters[1 - k].len();
    (0..count).step_by(count.div_ceil(LINES).max(1))
}

/// Line `at` of those that run in direction `k`, and the points that it meets.
fn line(surface: &Surface, k: usize, at: usize) -> (Curve, Vec<Point>) {
    let mut curve = surface.curve_at(Direction::BOTH[1 - k], surface.parameters[1 - k][at]);
    (curve.closed, curve.parameters) = (surface.closed[k], surface.parameters[k].clone());
    let met = curve.points_at(&curve.parameters);
    (curve, met)
}

/// The row and column near which the examined lines of a surface stray farthest, if too far.
fn grid_overshoot(
    input: &Grid,
    fitted: &Fitted<Surface>,
    heights: Option<Bounds>,
) -> Option<([usize; 2], Stray)> {
    let (surface, [rows, columns]) = (&fitted.shape, input.size());
    // For each direction and each line that runs that way, its greatest second difference.
    let mut sharpest = [vec![0.0_f64; columns], vec![0.0_f64; rows]];
    let second = |at: usize, step: usize| {
        let [a, b, c] = [at - step, at, at + step].map(|at| input.points()[at].coords);
        if heights.is_some() { (a.z + c.z - 2.0 * b.z).abs() } else { (a + c - 2.0 * b).amax() }
    };
    for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
        if row > 0 && row + 1 < rows {
            sharpest[0][column] = sharpest[0][column].max(second(row * columns + column, columns));
        }
        if column > 0 && column + 1 < columns {
            sharpest[1][row] = sharpest[1][row].max(second(row * columns + column, 1));
        }
    }
    let gap = crate::fit::merge::nearness(&input.bounds());
    let examine = |k: usize| {
        let given = move |at: usize| fitted.kept[1 - k].input_index(at);
        let mut order: Vec<usize> = (0..surface.parameters[1 - k].len()).collect();
        order.sort_by(|&a, &b| sharpest[k][given(b)].total_cmp(&sharpest[k][given(a)]));
        order.into_iter().take(LINES).chain(spread_lines(surface, k)).filter_map(move |at| {
            let (curve, met) = line(surface, k, at);
            // A row that collapses to a pole has no shape.
            let has_size = Bounds::of(&met).diagonal() > 1e3 * gap;
            let (step, stray) = overshoot(&curve, &met, heights).filter(|_| has_size)?;
            let mut place = [given(at); 2];
            place[k] = fitted.kept[k].input_index(step);
            Some((place, stray))
        })
    };
    examine(0).chain(examine(1)).max_by(|a, b| a.1.slacks.total_cmp(&b.1.slacks))
}
