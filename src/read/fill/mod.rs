//! Smooth heights for the cells of a grid that have none, in time linear in the grid.
//!
//! A membrane is stretched over each hole, which never overshoots but leaves a crease at the rim.
//! Near the rim it is then stiffened into a thin plate, which carries the slope on. So small holes
//! in a cubic surface, and any hole in a plane, are filled exactly if they lie inside the grid.
//! Holes that reach its edge stay within the range of the data. Cells count as square.

mod membrane;
mod plate;

/// Replaces the NaN among rows of `columns` heights, of which at least one is a number.
pub fn smooth(heights: &mut [f64], columns: usize) {
    let is_hole: Vec<bool> = heights.iter().map(|height| height.is_nan()).collect();
    let sides = Sides { rows: heights.len() / columns, columns };
    let (low, high) = heights.iter().fold((f64::MAX, f64::MIN), |(a, b), &z| (a.min(z), b.max(z)));
    membrane::stretch(heights, sides, low.midpoint(high));
    plate::stiffen(heights, sides, &is_hole);

    let mut unvisited = is_hole;
    let on_edge = |&cell: &usize| unvisited[cell] && sides.around(cell).contains(&None);
    let mut open: Vec<usize> = (0..heights.len()).filter(on_edge).collect();
    while let Some(cell) = open.pop() {
        if std::mem::take(&mut unvisited[cell]) {
            heights[cell] = heights[cell].clamp(low, high);
            open.extend(sides.around(cell).into_iter().flatten().filter(|&next| unvisited[next]));
        }
    }
}

#[derive(Clone, Copy)]
struct Sides {
    rows: usize,
    columns: usize,
}

impl Sides {
    /// The cells to the left of, to the right of, above and below a cell.
    fn around(self, cell: usize) -> [Option<usize>; 4] {
        let (row, column) = (cell / self.columns, cell % self.columns);
        [
            (column > 0).then(|| cell - 1),
            (column + 1 < self.columns).then_some(cell + 1),
            (row > 0).then(|| cell - self.columns),
            (row + 1 < self.rows).then_some(cell + self.columns),
        ]
    }
}

/// Solves A x = b by preconditioned conjugate gradients, to a residual of 1e-10 of `b` or for at
/// most `steps` steps.
fn conjugate_gradients(
    b: Vec<f64>,
    steps: usize,
    mut apply: impl FnMut(&[f64], &mut [f64]),
    mut precondition: impl FnMut(&[f64], &mut [f64]),
) -> Vec<f64> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let [mut x, mut direction, mut work] = std::array::from_fn(|_| vec![0.0; b.len()]);
    let (mut residual, mut previous, mut goal) = (b, f64::INFINITY, None);
    for _ in 0..steps {
        crate::cancel::checkpoint();
        precondition(&residual, &mut work);
        let size = dot(&residual, &work);
        if size <= *goal.get_or_insert(1e-20 * size) {
            break;
        }
        direction.iter_mut().zip(&work).for_each(|(d, w)| *d = w + size / previous * *d);
        apply(&direction, &mut work);
        let length = size / dot(&direction, &work);
        if !length.is_finite() {
            break;
        }
        x.iter_mut().zip(&direction).for_each(|(x, d)| *x += length * d);
        residual.iter_mut().zip(&work).for_each(|(r, w)| *r -= length * w);
        previous = size;
    }
    x
}
