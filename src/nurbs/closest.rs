//! The point of a curve or a surface that is closest to a given one, and heights over a plan.
//!
//! The height over (x, y) is found as the closest point when z is left out of all distances.

use super::search::{Closest, Search, Shape};
use super::{Curve, Knots, Surface};
use crate::data::{Coordinates, DataError, Vector, checked_points};
use crate::parallel;

/// The targets that make one thread's task worth its start.
const TASK: usize = 256;

impl Curve {
    /// The point of the whole curve that is closest to `target`; of several that are as close, any.
    /// It takes time linear in the size of the curve, so for many targets use
    /// [`Self::closest_points`].
    pub fn closest_point(&self, target: impl Coordinates) -> Result<Closest<f64>, DataError> {
        Ok(self.closest_points([target])?[0])
    }

    /// The closest point to each target.
    pub fn closest_points(
        &self,
        targets: impl IntoIterator<Item = impl Coordinates>,
    ) -> Result<Vec<Closest<f64>>, DataError> {
        let (targets, constant) =
            (checked_points(targets)?, Knots { degree: 0, values: vec![0.0, 1.0] });
        let search = Search::new(
            Shape::Curve(self),
            [&self.knots, &constant],
            &self.net,
            Vector::repeat(1.0),
        );
        Ok(each(&targets, |&target| {
            let Closest { point, parameter: [parameter, _], distance } = search.closest(target);
            Closest { point, parameter, distance }
        }))
    }
}

impl Surface {
    /// The point of the whole surface that is closest to `target`; of several that are as close,
    /// any. It takes time linear in the size of the surface, so for many targets use
    /// [`Self::closest_points`].
    pub fn closest_point(&self, target: impl Coordinates) -> Result<Closest<[f64; 2]>, DataError> {
        Ok(self.closest_points([target])?[0])
    }

    /// The closest point to each target.
    pub fn closest_points(
        &self,
        targets: impl IntoIterator<Item = impl Coordinates>,
    ) -> Result<Vec<Closest<[f64; 2]>>, DataError> {
        let search = self.search(Vector::repeat(1.0));
        Ok(each(&checked_points(targets)?, |&target| search.closest(target)))
    }

    /// The z of the surface over (x, y), or none where it does not reach. Where it overhangs, this
    /// is one of its heights there. Inside a height grid the time does not depend on its size.
    pub fn height_at(&self, x: f64, y: f64) -> Option<f64> {
        self.heights_at(&[[x, y]])[0]
    }

    /// The height over each `[x, y]`.
    pub fn heights_at(&self, places: &[[f64; 2]]) -> Vec<Option<f64>> {
        let search = self.search(Vector::new(1.0, 1.0, 0.0));
        let middle = self.domain().map(|[low, high]| low + (high - low) / 2.0);
        let corners =
            [0, self.net.points.len() - 1].map(|index| self.net.points[index].xy().coords.amax());
        each(places, |&place| {
            let target = *checked_points([place]).ok()?.first()?;
            // A height grid is linear in x and y, so Newton's first step lands on the place.
            let near = search.descend(target, middle);
            if near.distance
                <= 64.0 * f64::EPSILON * target.coords.amax().max(corners[0]).max(corners[1])
            {
                return Some(near.point.z);
            }
            search.through(target).map(|point| point.z)
        })
    }

    fn search(&self, axes: Vector) -> Search<'_> {
        Search::new(Shape::Surface(self), self.knots.each_ref(), &self.net, axes)
    }
}

fn each<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let runs = parallel::map(items.chunks(TASK), |run| Vec::from_iter(run.iter().map(&work)));
    runs.into_iter().flatten().collect()
}
