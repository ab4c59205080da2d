//! Half sections: completing them, and noticing them.

use crate::data::{Note, Point, Points, Vector};
use crate::fit::corners::{Polygon, ROUNDING, angle};
use crate::model::ModelError;

const NAMES: [char; 3] = ['x', 'y', 'z'];

/// The distance from a plane within which a point of the section lies in it.
fn nearness(section: &Points) -> f64 {
    (ROUNDING * section.bounds().diagonal()).max(section.bounds().round_off())
}

fn ends(section: &Points) -> [Point; 2] {
    [section.points()[0], section.points()[section.points().len() - 1]]
}

/// Whether the section has points beyond the plane on the negative side, and on the positive.
fn sides(section: &Points, axis: usize) -> [bool; 2] {
    let (bounds, near) = (section.bounds(), nearness(section));
    [bounds.min[axis] < -near, bounds.max[axis] > near]
}

/// Each half, joined to its image in the plane where `axis` is 0. The halves meet at the *keel*:
/// the end that is nearer to the plane over all sections. A keel off the plane gets a flat.
pub(super) fn mirrored(halves: &[Points], axis: usize) -> Result<Vec<Points>, ModelError> {
    let refuse = |index, why| Err(ModelError::NotHalf { index, axis: NAMES[axis], why });
    let first_side = halves.iter().map(|half| sides(half, axis)).find(|side| side.contains(&true));
    // Each half is turned to run like the last one that had a direction.
    let (mut direction, mut backwards) = (Vector::zeros(), Vec::new());
    for (index, half) in halves.iter().enumerate() {
        let (own, [start, end]) = (sides(half, axis), ends(half));
        if own == [true; 2] {
            return refuse(index, "it has points on both sides of that plane");
        } else if own.contains(&true) && Some(own) != first_side {
            return refuse(index, "it lies on the other side of that plane than those before it");
        } else if own.contains(&true) && half.points().len() > 2 && start == end {
            return refuse(index, "it is closed already");
        }
        backwards.push((end - start).dot(&direction) < 0.0);
        if start != end {
            direction = if backwards[index] { start - end } else { end - start };
        }
    }
    if halves.iter().all(|half| half.bounds().size()[axis] <= nearness(half)) {
        return refuse(0, "the sections are parallel to that plane");
    }
    let distance = |end: usize| -> f64 {
        let all = halves.iter().zip(&backwards);
        all.map(|(half, &backwards)| ends(half)[end ^ usize::from(backwards)][axis].abs()).sum()
    };
    let keel_is_last = distance(1) < distance(0);
    let whole = |(half, &backwards): (&Points, &bool)| {
        let near = nearness(half);
        let place = |index: usize, sign: f64| {
            let mut point = half.points()[index];
            point[axis] = if point[axis].abs() <= near { 0.0 } else { sign * point[axis] };
            (index, point)
        };
        let mut from_keel: Vec<usize> = (0..half.points().len()).collect();
        if backwards != keel_is_last {
            from_keel.reverse();
        }
        let shared = usize::from(place(from_keel[0], 1.0).1[axis] == 0.0);
        let image = from_keel[shared..].iter().rev().map(|&index| place(index, -1.0));
        half.rearranged(image.chain(from_keel.iter().map(|&index| place(index, 1.0))))
    };
    Ok(halves.iter().zip(&backwards).map(whole).collect())
}

/// A warning if the open sections all start on a coordinate plane and stay to one side of it.
/// Many a sheet does that too, so unless a solid is wanted they must also curve like a hull.
pub(super) fn warning(sections: &[Points], wants_solid: bool) -> Option<Note> {
    let looks_halved = |&axis: &usize| {
        let on_plane =
            |section: &Points| ends(section).map(|end| end[axis].abs() <= nearness(section));
        let off = || sections.iter().filter(|section| sides(section, axis).contains(&true));
        let is_open =
            |section: &Points| (ends(section)[0] - ends(section)[1]).norm() > nearness(section);
        let side = |k: usize| sections.iter().any(|section| sides(section, axis)[k]);
        // An arch on the ground, or a hull that hangs from its deck, has both ends in z = 0.
        let has_free_end = off().any(|section| on_plane(section) != [true; 2]);
        let curves = |section: &Points| {
            let polygon = Polygon { points: section.points(), closed: false };
            let [first, last] = [1, section.points().len() - 2].map(|index| polygon.sides(index));
            let away = |side: Vector| angle(&side, &Vector::ith(axis, side[axis].signum())) > 1.2;
            first.zip(last).is_some_and(|([first, _], [_, last])| away(first) != away(last))
        };
        side(0) != side(1)
            && off().all(|section| is_open(section) && on_plane(section).contains(&true))
            && if has_free_end { wants_solid || off().any(curves) } else { wants_solid && axis < 2 }
    };
    let name = NAMES[[1, 0, 2].into_iter().find(looks_halved)?];
    Some(Note::warning(format!(
        "every section starts or ends on the plane {name} = 0 and stays to one side of it, like half of a symmetric body; give `mirror = {name}` for the whole body, or `mirror = none` if this is all of it"
    )))
}
