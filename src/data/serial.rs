//! Points and grids as serde data. What is read back is checked as any other input is.

use super::{Column, Grid, Points};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::borrow::Cow;

#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    points: Cow<'a, [[f64; 3]]>,
    #[serde(default)]
    planar: bool,
    #[serde(default)]
    sharp_seam: bool,
    #[serde(default)]
    columns: Vec<(Cow<'a, str>, Cow<'a, [f64]>)>,
}

impl Serialize for Points {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let column = |column: Column| Some((column.name().into(), self.column(column)?.into()));
        let stored = Stored {
            points: Cow::Borrowed(bytemuck::cast_slice(self.points())),
            planar: self.is_planar(),
            sharp_seam: self.has_sharp_seam(),
            columns: self.named_columns().present().filter_map(column).collect(),
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Points {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Stored { points, planar, sharp_seam, columns } = Stored::deserialize(deserializer)?;
        let planar = planar && points.iter().all(|point| point[2] == 0.0);
        let mut list = Self::from_vec(bytemuck::cast_vec(points.into_owned()), planar)
            .map_err(D::Error::custom)?;
        for (name, values) in columns {
            let unknown = || D::Error::custom(format!("there is no column {name:?}"));
            let column = Column::named(&name).ok_or_else(unknown)?;
            list = list.with_column(column, values.into_owned()).map_err(D::Error::custom)?;
        }
        Ok(if sharp_seam { list.with_sharp_seam() } else { list })
    }
}

#[derive(Serialize, Deserialize)]
struct StoredGrid<'a> {
    rows: usize,
    list: Cow<'a, Points>,
}

impl Serialize for Grid {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredGrid { rows: self.size()[0], list: Cow::Borrowed(self.flat()) }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Grid {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredGrid { rows, list } = StoredGrid::deserialize(deserializer)?;
        Self::from_points(rows, list.into_owned()).map_err(D::Error::custom)
    }
}
