//! The natural bicubic of nearly least thin-plate energy through the regions.
//!
//! The promise does not rest on the iteration: the surface interpolates points that were moved
//! into their regions, and is checked at every point. Only the energy is approximate.

mod admm;
mod plate;
mod problem;
mod space;
mod thinning;

use super::regions::{self, Regions};
use super::{NAME, Smoothed};
use crate::data::{Note, Point, Vector};
use crate::fit::FitError;
use crate::fit::task::SurfaceTask;
use crate::nurbs::Surface;
use admm::Admm;
use plate::Plate;
use problem::{Lines, Problem};

/// The most rounds in each stage of the iteration. Most grids take 3 to 15.
const ROUNDS: usize = 40;

/// The most rounds that a choice of knot lines gets.
const THINNING_ROUNDS: usize = 10;

/// The share of the energy that may be left to gain when the iteration stops.
const ACCURACY: f64 = 0.01;

/// The share of energy that dropping knot lines may add.
const THINNING: f64 = 0.04;

/// A surface that keeps the promise.
struct Candidate {
    surface: Surface,
    energy: f64,
}

pub(super) fn fit(task: &SurfaceTask, regions: &Regions) -> Result<Smoothed<Surface>, FitError> {
    let problem = Problem::new(task, regions);
    let centres = problem.confined(|_| Vector::zeros());
    let before = problem.energy(&centres);
    let mut notes = Vec::new();
    let Candidate { surface, energy } = match flat(&problem)? {
        Some(surface) => Candidate { surface, energy: 0.0 },
        None => bent(&problem, centres, before, &mut notes)?,
    };
    regions::check_extent(&surface.bounds(), &task.bounds)?;
    let all = task.axes.each_ref().map(|axis| {
        axis.parameters.len() + 2 + 2 * axis.corners.iter().filter(|&&corner| corner > 0).count()
    });
    let control_points = [all[0] * all[1], surface.control_points().len()];
    Ok(Smoothed { shape: surface, energy: [before, energy], control_points, notes })
}

/// The least-squares plane, if the grid is open and that passes through all regions.
fn flat(problem: &Problem) -> Result<Option<Surface>, FitError> {
    let (task, centres) = (problem.task, problem.regions.centres);
    if task.axes.iter().any(|axis| axis.closed) || !problem.poles.is_empty() {
        return Ok(None);
    }
    // On a grid the centred parameters are orthogonal, so each slope is found by itself.
    let centred = task.axes.each_ref().map(|axis| {
        let mean = axis.parameters.iter().sum::<f64>() / axis.count() as f64;
        axis.parameters.iter().map(|t| t - mean).collect::<Vec<_>>()
    });
    let terms = || centred[0].iter().flat_map(|&u| centred[1].iter().map(move |&v| [1.0, u, v]));
    let factors = [0, 1, 2].map(|k| {
        let moments =
            terms().zip(centres).map(|(term, centre)| (centre - problem.origin) * term[k]);
        moments.sum::<Vector>() / terms().map(|term| term[k] * term[k]).sum::<f64>()
    });
    let plane: Vec<Point> = terms()
        .map(|[_, u, v]| problem.origin + factors[0] + factors[1] * u + factors[2] * v)
        .collect();
    if problem.regions.first_missed(0, &plane, &task.bounds).is_some() {
        return Ok(None);
    }
    let points = problem.confined(|index| plane[index] - centres[index]);
    let surface = problem.through(&points, &task.axes.each_ref().map(thinning::fewest_lines))?;
    Ok(problem.first_missed(&surface, problem.met(&surface)).is_none().then_some(surface))
}

/// The plate through the regions. It starts at `centres`, whose spline has the given energy.
fn bent(
    problem: &Problem,
    centres: Vec<Point>,
    energy: f64,
    notes: &mut Vec<Note>,
) -> Result<Candidate, FitError> {
    let remedy = "even out the spacing of the rows and columns";
    let mut admm = Admm::new(problem, &problem.plate, 1.0 / cell(&problem.plate).powi(4))
        .ok_or(FitError::NoConvergence { method: NAME, steps: 0, remedy })?;
    let mut best = (centres, energy);
    let negligible = negligible_energy(problem);
    let [optimum, stiffness] = match negligible > 0.0 {
        true => descend(problem, &mut admm, &mut best, negligible),
        false => [energy, admm.stiffness()],
    };
    // Beside the energy of the data, a surface may be as good as flat.
    if best.1 > 1.1 * optimum + 1e3 * negligible + 1e-9 * energy {
        notes.push(Note::warning(format!(
            "the surface passes through every region, but its energy of {:.3e} did not get down to the estimated optimum of {optimum:.3e}",
            best.1
        )));
    }
    let (points, energy) = best;

    let mut lines = problem.task.axes.each_ref().map(thinning::fewest_lines);
    for share in [0.25, 0.05, 0.01] {
        let tried = lines.clone();
        thinning::refine(problem, &points, &mut lines, share)?;
        if 10 * lines[0].len() * lines[1].len() > 9 * points.len() {
            break;
        }
        let limit = (1.0 + THINNING) * energy + negligible;
        if (share == 0.25 || lines != tried)
            && let Some(candidate) = on_lines(problem, &admm, stiffness, &lines, limit)?
        {
            return Ok(candidate);
        }
    }
    let surface = problem.through(&points, &problem.all_lines)?;
    if let Some(index) = problem.first_missed(&surface, problem.met(&surface)) {
        return Err(regions::missed(problem.task.kept_points.input_index(index)));
    }
    Ok(Candidate { surface, energy })
}

/// The side of a square as large as the mean cell between knots.
fn cell(plate: &Plate) -> f64 {
    plate.steps().iter().product::<f64>().sqrt()
}

/// The energy of a bend as wide as the grid and a thousandth as deep as a typical region. It is 0
/// if all points are exact.
fn negligible_energy(problem: &Problem) -> f64 {
    let reach = |index| problem.free_axes().map(move |axis| problem.regions.reach(index, axis));
    let mut all: Vec<f64> =
        (0..problem.regions.centres.len()).flat_map(reach).filter(|&reach| reach > 0.0).collect();
    if all.is_empty() {
        return 0.0;
    }
    let middle = all.len() / 2;
    let typical =
        all.select_nth_unstable_by(middle, f64::total_cmp).1.min(problem.task.bounds.diagonal());
    let area: f64 =
        problem.plate.spaces.iter().map(|space| space.weights.iter().sum::<f64>()).product();
    1e-4 * typical * typical * area
}

/// Iterates, and keeps in `best` the points in the regions that gave the least energy, with that
/// energy. Returns an estimate of the optimum, and the stiffness that suits the problem.
fn descend(
    problem: &Problem,
    admm: &mut Admm,
    best: &mut (Vec<Point>, f64),
    negligible: f64,
) -> [f64; 2] {
    let finest = problem.plate.steps().into_iter().fold(1.0, f64::min);
    let stiffest = 1e3 / finest.powi(4);
    let mut round = |admm: &mut Admm| {
        let points = admm.round();
        let energy = problem.energy(&points);
        if energy < best.1 {
            *best = (points, energy);
        }
        (best.1, admm.estimate())
    };
    let (mut least, mut optimum) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..ROUNDS {
        let last = optimum;
        (least, optimum) = round(admm);
        let now = admm.stiffness();
        // Factors from 3 to 10 do about equally well on noisy, rounded and smooth heights.
        let wanted = 10.0 * admm.balance().stiffness;
        // The softest bed bends over about half of the grid.
        let wanted = wanted.max(now / 30.0).min(now * 30.0).clamp(10.0, stiffest);
        if (last - optimum).abs() <= 0.1 * ACCURACY * optimum + negligible {
            break;
        } else if wanted > 2.0 * now || wanted < 0.5 * now {
            admm.set_stiffness(wanted);
        }
    }
    // Confining leaves a dent at each miss. An ever stiffer bed presses the plate in smoothly.
    let (suitable, mut estimate) = (admm.stiffness(), optimum);
    admm.leave_margin(0.5 * ACCURACY * optimum.max(0.0) + negligible);
    for _ in 0..ROUNDS {
        if least <= (1.0 + ACCURACY) * estimate + negligible {
            break;
        }
        admm.set_stiffness(stiffest.min(2.0 * admm.stiffness()));
        (least, estimate) = round(admm);
    }
    [optimum, suitable]
}

/// The plate with knots at `lines` alone, if it gets into all regions with no more energy than
/// `limit`. It goes on from `start`, on a bed of at first the given stiffness.
fn on_lines(
    problem: &Problem,
    start: &Admm,
    stiffness: f64,
    lines: &Lines,
    limit: f64,
) -> Result<Option<Candidate>, FitError> {
    let plate = Plate::new(&problem.task.axes, lines);
    let Some(mut admm) = start.moved_to(&plate, stiffness) else { return Ok(None) };
    admm.leave_margin(0.4 * THINNING * limit);
    for _ in 0..THINNING_ROUNDS {
        let points = admm.round();
        if admm.estimate() > limit {
            break;
        }
        let surface = problem.through(&points, lines)?;
        let met = problem.met(&surface);
        let energy = problem.energy(&met);
        if energy <= limit && problem.first_missed(&surface, met).is_none() {
            return Ok(Some(Candidate { surface, energy }));
        }
        admm.set_stiffness(2.0 * admm.stiffness());
    }
    Ok(None)
}
