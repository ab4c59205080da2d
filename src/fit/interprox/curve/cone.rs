//! The algebra of the second-order cone, whose section at head 1 is the unit ball.

use crate::data::Vector;
use nalgebra::Matrix3;
use std::ops::{Add, Mul};

/// A vector that lies in the cone if its head is at least the length of its tail.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cone {
    pub head: f64,
    pub tail: Vector,
}

impl Cone {
    pub fn dot(self, other: Self) -> f64 {
        self.head * other.head + self.tail.dot(&other.tail)
    }

    fn mirrored(self) -> Self {
        Self { tail: -self.tail, ..self }
    }

    fn determinant(self) -> f64 {
        self.dot(self.mirrored())
    }

    pub fn inverse(self) -> Self {
        self.mirrored() * (1.0 / self.determinant())
    }

    /// The Jordan product.
    fn times(self, other: Self) -> Self {
        Self { head: self.dot(other), tail: other.tail * self.head + self.tail * other.head }
    }

    /// The vector whose Jordan product with `divisor` is this one.
    fn over(self, divisor: Self) -> Self {
        let head = self.dot(divisor.inverse());
        Self { head, tail: (self.tail - divisor.tail * head) / divisor.head }
    }

    /// The inverse of the longest step along `change` that stays in the cone; at most 0 if every
    /// step does.
    pub fn inverse_room(self, change: Self) -> f64 {
        let inverse_size = 1.0 / self.determinant().sqrt();
        let unit = self * inverse_size;
        let along = unit.mirrored().dot(change);
        let across = change.tail - unit.tail * ((along + change.head) / (unit.head + 1.0));
        (across.norm() - along) * inverse_size
    }
}

impl Add for Cone {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { head: self.head + other.head, tail: self.tail + other.tail }
    }
}

impl Mul<f64> for Cone {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self { head: self.head * factor, tail: self.tail * factor }
    }
}

/// The Nesterov-Todd scaling: the symmetric map whose square takes a slack to its dual.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scaling {
    axis: Cone,
    size: f64,
}

impl Scaling {
    pub fn new(slack: Cone, dual: Cone) -> Self {
        let sizes = [slack, dual].map(|vector| vector.determinant().sqrt());
        let (slack, dual) = (slack * (1.0 / sizes[0]), dual * (1.0 / sizes[1]));
        let axis = (dual + slack.mirrored()) * (1.0 / (2.0 + 2.0 * slack.dot(dual)).sqrt());
        Self { axis, size: (sizes[1] / sizes[0]).sqrt() }
    }

    fn once(&self, vector: Cone) -> Cone {
        let along = self.axis.tail.dot(&vector.tail) / (1.0 + self.axis.head);
        let tail = vector.tail + self.axis.tail * (vector.head + along);
        Cone { head: self.axis.dot(vector), tail } * self.size
    }

    /// The square of the map, on a vector without a head.
    pub fn twice(&self, tail: Vector) -> Cone {
        let mirrored = self.axis * (2.0 * self.axis.tail.dot(&tail)) + Cone { head: 0.0, tail };
        mirrored * (self.size * self.size)
    }

    /// The part of the square that takes tails to tails.
    pub fn stiffness(&self) -> Matrix3<f64> {
        let tail = self.axis.tail;
        (Matrix3::identity() + tail * tail.transpose() * 2.0) * (self.size * self.size)
    }

    /// Mehrotra's second-order term of the dual's step, after a predictor moved the slack's tail.
    pub fn correction(&self, slack: Cone, tail: Vector) -> Cone {
        let (point, moved) = (self.once(slack), self.once(Cone { head: 0.0, tail }));
        self.once(moved.times(point + moved).over(point))
    }
}
