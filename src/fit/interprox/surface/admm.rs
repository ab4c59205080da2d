//! The plate through the regions, by the alternating direction method of multipliers.
//!
//! Each step lets the plate settle on a bed of springs, then moves the foot of each spring to the
//! nearest place in its region. The stretch that a spring cannot lose adds up to the force of the
//! contact. The plate reaches the regions only in the limit, so the caller confines it.

use super::Problem;
use super::plate::{Bed, Plate, TASK};
use crate::data::{Point, Vector};
use crate::parallel;

/// The steps between two looks at the energy.
const STEPS: usize = 10;

/// Over-relaxation of each step; the method converges for any below 2.
const RELAXATION: f64 = 1.7;

/// One free coordinate of the plate.
struct Sheet {
    axis: usize,
    coefficients: Vec<f64>,
    forces: Vec<f64>,
    values: Vec<f64>,
}

/// A point's spring, measured from its centre.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Spring {
    /// In the region.
    foot: Vector,
    /// The force of the contact, over the stiffness of the bed.
    stretch: Vector,
}

/// Weighted sums over the springs.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Balance {
    /// What the energy would gain, to first order, if the plate went to the feet.
    pub owed: f64,
    /// The rate at which the energy grows as all regions shrink.
    pub work: f64,
    /// The stiffness at which the stretches would be as large as the offsets of the feet.
    pub stiffness: f64,
}

pub(super) struct Admm<'a> {
    problem: &'a Problem<'a>,
    plate: &'a Plate,
    bed: Bed,
    sheets: Vec<Sheet>,
    springs: Vec<Spring>,
    /// The share of each region that may be used.
    share: f64,
}

impl<'a> Admm<'a> {
    /// Starts at the centres.
    pub fn new(problem: &'a Problem, plate: &'a Plate, stiffness: f64) -> Option<Self> {
        let springs = vec![Spring::default(); problem.regions.centres.len()];
        let start = |axis| problem.coordinate(problem.regions.centres, axis);
        Self::from_parts(problem, plate, stiffness, springs, start)
    }

    /// Goes on from here with another plate.
    pub fn moved_to<'b>(&self, plate: &'b Plate, stiffness: f64) -> Option<Admm<'b>>
    where
        'a: 'b,
    {
        let mut starts = self.sheets.iter().map(|sheet| sheet.values.clone());
        let start = |_| starts.next().unwrap_or_default();
        let ratio = self.stiffness() / stiffness;
        let springs =
            self.springs.iter().map(|&old| Spring { stretch: old.stretch * ratio, ..old });
        Admm::from_parts(self.problem, plate, stiffness, springs.collect(), start)
    }

    fn from_parts(
        problem: &'a Problem,
        plate: &'a Plate,
        stiffness: f64,
        springs: Vec<Spring>,
        mut start: impl FnMut(usize) -> Vec<f64>,
    ) -> Option<Self> {
        let sheet = |axis| {
            let values = start(axis);
            let coefficients = plate.nearest(&values)?;
            Some(Sheet {
                axis,
                forces: plate.forces(&coefficients, stiffness),
                coefficients,
                values,
            })
        };
        let sheets = problem.free_axes().map(sheet).collect::<Option<_>>()?;
        Some(Self { problem, plate, bed: plate.bed(stiffness)?, sheets, springs, share: 1.0 })
    }

    pub fn stiffness(&self) -> f64 {
        self.bed.stiffness
    }

    /// Aims at a share of each region, which costs the given energy to first order. The plate then
    /// gets into the whole regions in a finite number of steps.
    pub fn leave_margin(&mut self, cost: f64) {
        self.share = 1.0 - (cost / self.balance().work.abs()).min(0.02);
    }

    /// Changes the bed, and keeps the forces of the contacts.
    pub fn set_stiffness(&mut self, stiffness: f64) {
        let Some(bed) = self.plate.bed(stiffness) else { return };
        let ratio = self.bed.stiffness / stiffness;
        self.springs.iter_mut().for_each(|spring| spring.stretch *= ratio);
        for sheet in &mut self.sheets {
            sheet.forces = self.plate.forces(&sheet.coefficients, stiffness);
        }
        self.bed = bed;
    }

    /// The offset of the plate from the centre of a point.
    #[inline(always)]
    fn offset(&self, index: usize) -> Vector {
        offset(self.problem, &self.sheets, index)
    }

    /// The Lagrangian. It is right to second order, so it nears the optimum long before the plate
    /// is in the regions.
    pub fn estimate(&self) -> f64 {
        let energies = self.sheets.iter().map(|sheet| self.plate.energy(&sheet.coefficients));
        energies.sum::<f64>() + self.balance().owed
    }

    /// Takes some steps, and returns the points in the regions that are nearest to the plate.
    pub fn round(&mut self) -> Vec<Point> {
        (0..STEPS).for_each(|_| self.step());
        self.problem.confined(|index| self.offset(index))
    }

    fn step(&mut self) {
        let Self { problem, plate, bed, sheets, springs, share } = self;
        for sheet in sheets.iter_mut() {
            let axis = sheet.axis;
            parallel::chunks(&mut sheet.values, TASK, |first, pressures| {
                for (index, pressure) in (first..).zip(pressures) {
                    let centre = problem.regions.centres[index][axis] - problem.origin[axis];
                    let Spring { foot, stretch } = &springs[index];
                    *pressure = bed.stiffness * (centre + foot[axis] - stretch[axis]);
                }
            });
            plate.relax(
                bed,
                &plate.loads(&sheet.values),
                &mut sheet.coefficients,
                &mut sheet.forces,
            );
            sheet.values = plate.values(&sheet.coefficients);
        }

        parallel::chunks(springs, TASK, |first, springs| {
            for (index, spring) in (first..).zip(springs) {
                let moved = (offset(problem, sheets, index) - spring.foot) * RELAXATION;
                let wish = spring.foot + moved + spring.stretch;
                let foot = problem.regions.confine(index, wish, *share);
                *spring = Spring { foot, stretch: wish - foot };
            }
        });
        for pole in &problem.poles {
            let wish = |index: usize| springs[index].foot + springs[index].stretch;
            let foot = problem.confine_pole(pole, wish, *share);
            for &(index, _) in pole {
                let Spring { foot: own, stretch } = springs[index];
                springs[index] = Spring { foot, stretch: own + stretch - foot };
            }
        }
    }

    pub fn balance(&self) -> Balance {
        let [across, along] = self.plate.spaces.each_ref().map(|space| &space.weights);
        let weights = across.iter().flat_map(|a| along.iter().map(move |b| a * b));
        let [mut owed, mut work, mut stretches, mut feet] = [0.0; 4];
        for (index, (weight, Spring { foot, stretch })) in weights.zip(&self.springs).enumerate() {
            owed += weight * stretch.dot(&(self.offset(index) - foot));
            work += weight * stretch.dot(foot);
            stretches += weight * stretch.norm_squared();
            feet += weight * foot.norm_squared();
        }
        let stiffness = self.stiffness();
        Balance {
            owed: 2.0 * stiffness * owed,
            work: 2.0 * stiffness * work,
            stiffness: stiffness * (stretches / feet).sqrt(),
        }
    }
}

#[inline(always)]
fn offset(problem: &Problem, sheets: &[Sheet], index: usize) -> Vector {
    let centre = problem.regions.centres[index] - problem.origin;
    match sheets {
        [x, y, z] => Vector::new(x.values[index], y.values[index], z.values[index]) - centre,
        _ => Vector::new(0.0, 0.0, sheets[0].values[index] - centre.z),
    }
}
