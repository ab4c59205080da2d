//! The spellings of option values.

use crate::data::{LARGEST_COORDINATE, Vector};
use crate::fit::{Beta, Tension};
use crate::model::Axis;

type Parsed<T> = Result<T, String>;

pub(super) fn number(text: &str) -> Parsed<f64> {
    let value = text.trim().parse().ok().filter(|value: &f64| value.abs() <= LARGEST_COORDINATE);
    value.ok_or_else(|| "give a finite number, such as 2.5".into())
}

pub(super) fn length(text: &str) -> Parsed<f64> {
    number(text)
        .ok()
        .filter(|&value| value > 0.0)
        .ok_or_else(|| "give a finite number above 0".into())
}

fn numbers(text: &str) -> Vec<f64> {
    text.split(',').map(number).collect::<Parsed<_>>().unwrap_or_default()
}

pub(super) fn vector(text: &str) -> Parsed<Vector> {
    match numbers(text)[..] {
        [x, y] => Ok(Vector::new(x, y, 0.0)),
        [x, y, z] => Ok(Vector::new(x, y, z)),
        _ => Err("give finite numbers X,Y,Z, such as 0,0,10".into()),
    }
}

pub(super) fn scale(text: &str) -> Parsed<Vector> {
    let factors = match numbers(text)[..] {
        [all] => Some(Vector::repeat(all)),
        [x, y] => Some(Vector::new(x, y, 1.0)),
        [x, y, z] => Some(Vector::new(x, y, z)),
        _ => None,
    };
    factors
        .filter(|factors| !factors.as_slice().contains(&0.0))
        .ok_or_else(|| "give S or SX,SY,SZ: finite factors that are not 0".into())
}

pub(super) fn half_widths(text: &str) -> Parsed<[f64; 3]> {
    let widths = match numbers(text)[..] {
        [all] => Some([all; 3]),
        [x, y] => Some([x, y, 0.0]),
        [x, y, z] => Some([x, y, z]),
        _ => None,
    };
    widths
        .filter(|widths| widths.iter().all(|&width| width >= 0.0))
        .ok_or_else(|| "give D or DX,DY,DZ: finite half-widths of 0 or more".into())
}

pub(super) fn spacing(text: &str) -> Parsed<[f64; 2]> {
    match numbers(text)[..] {
        [both] => Ok([both; 2]),
        [x, y] => Ok([x, y]),
        _ => Err("give D or DX,DY: finite sizes above 0".into()),
    }
}

pub(super) fn grid(text: &str) -> Parsed<[usize; 2]> {
    let sides = text
        .split_once(['x', 'X', '×', ','])
        .and_then(|(rows, columns)| Some([rows.parse().ok()?, columns.parse().ok()?]));
    sides.ok_or_else(|| "give ROWSxCOLS, such as 20x30".into())
}

pub(super) fn revolution(text: &str) -> Parsed<(Axis, f64)> {
    let (axis, degrees) = text.split_once(':').unwrap_or((text, "360"));
    let axis = ["x", "y", "z"]
        .iter()
        .position(|name| axis.eq_ignore_ascii_case(name))
        .map(|at| [Axis::X, Axis::Y, Axis::Z][at]);
    axis.zip(number(degrees).ok())
        .ok_or_else(|| "give x, y or z, and for part of a turn its degrees, such as z:90".into())
}

pub(super) fn tension(text: &str) -> Parsed<Tension> {
    match text {
        "auto" => Ok(Tension::Auto),
        _ => number(text)
            .map(Tension::Fixed)
            .map_err(|_| "give a number from 0 to 1000, or auto".into()),
    }
}

pub(super) fn beta(text: &str) -> Parsed<Beta> {
    match text {
        "fair" => Ok(Beta::Fair),
        "auto" => Ok(Beta::Auto),
        _ => number(text).map(Beta::Fixed).map_err(|_| "give a finite number, fair or auto".into()),
    }
}
