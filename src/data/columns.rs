//! Values given point by point, which win over the option of the same name.

use super::{DataError, LARGEST_COORDINATE, Vector};

/// The meaning of a list that has one value for each point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Column {
    /// The parameter at which the point is met; increasing.
    T,
    /// The tension of the quartic.
    Tension,
    /// The beta of the trigonometric blend.
    Beta,
    /// The weight of the rational subspline; positive.
    Weight,
    /// Not zero where the subspline is to approximate the point.
    Approximate,
    /// Not zero where the shape has a sharp corner.
    Corner,
    /// The half-width in x of the box that interproximation must pass through.
    Dx,
    /// The half-width in y.
    Dy,
    /// The half-width in z.
    Dz,
    /// The radius of the ball that interproximation must pass through.
    Radius,
}

impl Column {
    pub(crate) const ALL: [Self; 10] = [
        Self::T,
        Self::Tension,
        Self::Beta,
        Self::Weight,
        Self::Approximate,
        Self::Corner,
        Self::Dx,
        Self::Dy,
        Self::Dz,
        Self::Radius,
    ];

    /// The column's header in a file.
    pub fn name(self) -> &'static str {
        match self {
            Self::T => "t",
            Self::Tension => "tension",
            Self::Beta => "beta",
            Self::Weight => "weight",
            Self::Approximate => "approximate",
            Self::Corner => "corner",
            Self::Dx => "dx",
            Self::Dy => "dy",
            Self::Dz => "dz",
            Self::Radius => "radius",
        }
    }

    /// The column whose [name](Self::name) this is.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|column| column.name() == name)
    }

    fn is_length(self) -> bool {
        matches!(self, Self::Dx | Self::Dy | Self::Dz | Self::Radius)
    }

    /// What the column must hold, if `value` is not that.
    fn objection(self, value: f64) -> Option<&'static str> {
        match self {
            _ if value.is_nan() || value.abs() > LARGEST_COORDINATE => Some("a finite number"),
            Self::Weight if value <= 0.0 => Some("a number above 0"),
            _ if self.is_length() && value < 0.0 => Some("0 (an exact point) or more"),
            _ => None,
        }
    }
}

/// The columns that a point list or grid has.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Columns(Vec<(Column, Vec<f64>)>);

impl Columns {
    pub fn get(&self, column: Column) -> Option<&[f64]> {
        self.0.iter().find(|(held, _)| *held == column).map(|(_, values)| values.as_slice())
    }

    pub fn present(&self) -> impl Iterator<Item = Column> {
        self.0.iter().map(|(column, _)| *column)
    }

    pub fn set(
        &mut self,
        column: Column,
        values: Vec<f64>,
        points: usize,
    ) -> Result<(), DataError> {
        if values.len() != points {
            return Err(DataError::ColumnLength { column, values: values.len(), points });
        }
        for (index, &value) in values.iter().enumerate() {
            if let Some(allowed) = column.objection(value) {
                return Err(DataError::ColumnValue { column, index, value, allowed });
            }
        }
        self.replace(column, values);
        Ok(())
    }

    /// Sets values that are known to be valid.
    pub fn replace(&mut self, column: Column, values: Vec<f64>) {
        self.0.retain(|(held, _)| *held != column);
        self.0.push((column, values));
    }

    /// The values of the given points.
    pub fn select(&self, indices: &[usize]) -> Self {
        let pick = |values: &[f64]| indices.iter().map(|&index| values[index]).collect();
        Self(self.0.iter().map(|(column, values)| (*column, pick(values))).collect())
    }

    /// The columns after point `i` has become point `target(i)` of `count`. Where points merge,
    /// the tightest region and any corner survive; otherwise the first value does.
    pub fn merged(&self, count: usize, target: impl Fn(usize) -> usize) -> Self {
        let merge = |(column, values): &(Column, Vec<f64>)| {
            let mut merged = vec![f64::NAN; count];
            for (index, &value) in values.iter().enumerate() {
                let slot = &mut merged[target(index)];
                let wins = match column {
                    Column::Corner => value != 0.0,
                    Column::Approximate => value == 0.0,
                    _ => column.is_length() && value < *slot,
                };
                if slot.is_nan() || wins {
                    *slot = value;
                }
            }
            (*column, merged)
        };
        Self(self.0.iter().map(merge).collect())
    }

    /// Scales the regions with their points. A ball takes the least factor, and so stays inside
    /// the scaled region.
    pub fn scale(&mut self, factors: Vector, planar: bool) {
        let factors = factors.abs();
        for (column, values) in &mut self.0 {
            let factor = match column {
                Column::Dx => factors.x,
                Column::Dy => factors.y,
                Column::Dz => factors.z,
                Column::Radius if planar => factors.xy().min(),
                Column::Radius => factors.min(),
                _ => continue,
            };
            values.iter_mut().for_each(|value| *value *= factor);
        }
    }
}
