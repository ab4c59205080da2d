//! Recognises a file's layout, and hands it to the reader for that layout.

mod airfoil;
mod esri;
mod heights;
mod json;
mod labels;
mod lattice;
mod list;
mod matrix;
mod patches;
mod plot3d;

use heights::Heights;
pub(super) use heights::bare_heights;
use plot3d::Plot3d;

use super::error::{ErrorKind, ReadError, Result};
use super::options::Flag;
use super::table::{Shape, Table};
use super::text::Sheet;
use super::{Layout, Options, Reading, limits};
use crate::data::{Grid, Points};

/// What a file for a surface holds.
enum Surface {
    Grids(Vec<Grid>),
    Heights(Heights),
}

/// What a file of curves holds.
enum Curves<'a> {
    Ready(Reading<Vec<Points>>),
    Table(Table<'a>),
}

pub fn curve(text: &str, options: &Options) -> Result<Reading<Points>> {
    options.forbid(&[Flag::Grid, Flag::Spacing, Flag::Fill], "a curve")?;
    if options.layout == Some(Layout::Rows) {
        return Err(for_surfaces());
    }
    match curves(text, options)? {
        Curves::Table(table) => list::curve(table, options),
        Curves::Ready(one) if one.data.len() == 1 => Ok(one.map(|mut list| list.remove(0))),
        Curves::Ready(several) => Err(ErrorKind::Layout.because(format!(
            "this is not one curve ({}); use `surface`, or pass `layout = points` if each \
             line is a point",
            several.description
        ))),
    }
}

pub fn sections(text: &str, options: &Options) -> Result<Reading<Vec<Points>>> {
    options.forbid(&[Flag::Spacing, Flag::Fill], "sections")?;
    match curves(text, options)? {
        Curves::Table(table) => list::sections(table, options),
        Curves::Ready(sections) => Ok(sections),
    }
}

fn curves<'a>(text: &'a str, options: &Options) -> Result<Curves<'a>> {
    let is_airfoil = match options.layout {
        Some(Layout::Selig | Layout::Lednicer) => true,
        None | Some(Layout::Points | Layout::Rows | Layout::Plot3d) => false,
        Some(_) => return Err(for_surfaces()),
    };
    if json::starts(text) && !is_airfoil && options.layout != Some(Layout::Plot3d) {
        return json::table(&json::parse(text)?).map(Curves::Table);
    }
    limits::check_lines(text)?;
    if options.layout.is_none() && esri::starts(text) {
        let message = "this is a raster of heights, not a curve; use `surface`";
        return Err(ErrorKind::Layout.because(message));
    }
    if let Plot3d::Blocks(blocks) = plot3d::recognise(text, options)?
        && (blocks.is_certain() || options.layout.is_some())
    {
        return blocks.sections().map(Curves::Ready);
    }
    let (sheet, shape) = scan(text)?;
    let as_told = options.layout.is_some() || options.columns.is_some() || options.grid.is_some();
    if is_airfoil {
        options.forbid(&[Flag::Columns, Flag::Grid], "an airfoil")?;
    }
    if (is_airfoil || !as_told)
        && let Some(airfoil) = airfoil::read(&sheet, &shape, options.layout)?
    {
        return Ok(Curves::Ready(airfoil.map(|points| vec![points])));
    }
    let table = Table::from_sheet(sheet, shape)?;
    if is_airfoil {
        return Err(airfoil::not_one());
    }
    Ok(Curves::Table(table))
}

pub fn grids(text: String, options: &Options) -> Result<Reading<Vec<Grid>>> {
    let Reading { data, description, mut notes } = surface(&text, options)?;
    // A large matrix need not hold its text and its points at once.
    drop(text);
    let data = match data {
        Surface::Grids(grids) => grids,
        Surface::Heights(heights) => vec![heights.into_grid(options.fill, &mut notes)?],
    };
    Ok(Reading { data, description, notes })
}

fn surface(text: &str, options: &Options) -> Result<Reading<Surface>> {
    match options.layout {
        Some(Layout::Selig | Layout::Lednicer) => {
            let message = "an airfoil is a curve, not a grid; use `curve` or `loft`";
            return Err(ErrorKind::Usage.because(message));
        }
        Some(Layout::Esri | Layout::Plot3d) => {}
        _ if json::starts(text) => return json::surface(text, options),
        _ => {}
    }
    limits::check_lines(text)?;
    if options.layout.map_or_else(|| esri::starts(text), |layout| layout == Layout::Esri) {
        return Ok(esri::read(text, options)?.map(Surface::Heights));
    }
    let damaged_plot3d = match plot3d::recognise(text, options)? {
        Plot3d::Blocks(blocks) => return Ok(blocks.grids()?.map(Surface::Grids)),
        Plot3d::Damaged(error) => Some(error),
        Plot3d::Other => None,
    };
    let table = scan(text).and_then(|(sheet, shape)| Table::from_sheet(sheet, shape));
    match (table.and_then(|table| patches::read(table, options)), damaged_plot3d) {
        (Err(_) | Ok(Reading { data: Surface::Heights(_), .. }), Some(error)) => Err(error),
        (reading, _) => reading,
    }
}

fn scan(text: &str) -> Result<(Sheet<'_>, Shape)> {
    let sheet = Sheet::scan(text, 1)?;
    let shape = Shape::of(&sheet).ok_or_else(|| Table::no_rows(&sheet))?;
    Ok((sheet, shape))
}

fn for_surfaces() -> ReadError {
    ErrorKind::Usage.because("this `layout` is one of a grid; use `surface`, or leave it out")
}
