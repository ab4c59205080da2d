//! Formatted Plot3D grids: the sizes of the blocks, then for each all x, all y and all z.
//!
//! Lines mean nothing in this format, and three numbers on each look like points. So a file is
//! recognised by sizes that account for exactly the numbers that follow.

use super::heights::grid_error;
use crate::data::{Grid, LARGEST_COORDINATE, Point, Points};
use crate::read::error::{ErrorKind, ReadError, Result, counted};
use crate::read::options::Flag;
use crate::read::text::{Dialect, comment_of, diagnose};
use crate::read::{Layout, Options, Reading, limits};

pub enum Plot3d<'a> {
    Blocks(Blocks<'a>),
    /// The file opens like Plot3D but does not add up, so it may yet be something else.
    Damaged(ReadError),
    Other,
}

pub struct Blocks<'a> {
    text: &'a str,
    header: Header,
    /// The numbers for each point: its coordinates, and perhaps a blanking flag.
    fields: usize,
}

struct Header {
    sizes: Vec<[usize; 3]>,
    dimensions: usize,
    /// Whether the file starts with the number of blocks.
    counted: bool,
    /// The words that the header takes, and the line of its first size.
    words: usize,
    line: usize,
}

pub fn recognise<'a>(text: &'a str, options: &Options) -> Result<Plot3d<'a>> {
    let told = options.layout == Some(Layout::Plot3d);
    if !told && (options.layout.is_some() || options.columns.is_some() || options.grid.is_some()) {
        return Ok(Plot3d::Other);
    }
    let forms = [(true, 3), (false, 3), (true, 2), (false, 2)];
    // "4 5" above pairs of numbers is more often a list of points than a plane grid.
    let headers = forms.into_iter().take(if told { 4 } else { 3 });
    let headers =
        headers.filter_map(|(counted, dimensions)| Header::of(text, counted, dimensions, told));
    let mut damaged = None;
    for header in headers {
        let is_surface = |size: &[usize; 3]| size.iter().filter(|&&side| side > 1).count() == 2;
        let is_likely = header.dimensions == 3
            && header.sizes.iter().all(is_surface)
            && (header.stands_out(text) || header.points().is_err());
        match header.fields(text) {
            Ok(fields) => {
                let subject = "a Plot3D grid, which has its own size and coordinates";
                options.forbid(&[Flag::Columns, Flag::Grid, Flag::Spacing], subject)?;
                return Ok(Plot3d::Blocks(Blocks { text, header, fields }));
            }
            Err(error) => damaged = damaged.or((told || is_likely).then(|| error.at(header.line))),
        }
    }
    match damaged {
        Some(error) if told => Err(error),
        None if told => Err(ErrorKind::Layout
            .because("a Plot3D file starts with the sizes of its blocks; leave out `layout`")),
        Some(error) => Ok(Plot3d::Damaged(error)),
        None => Ok(Plot3d::Other),
    }
}

impl Header {
    /// The header of this form, if the text starts with whole lines that make one.
    fn of(text: &str, counted: bool, dimensions: usize, told: bool) -> Option<Self> {
        let mut words = words(text).peekable();
        let mut next = || {
            let (line, word) = words.next()?;
            let ends_line = words.peek().is_none_or(|(next, _)| *next > line);
            Some((word.parse::<usize>().ok().filter(|&size| size > 0)?, line, ends_line || told))
        };
        let blocks = if counted { next().filter(|word| word.2)?.0 } else { 1 };
        let (mut sizes, mut first_line, mut ends_line) = (Vec::new(), None, false);
        for _ in 0..blocks {
            let mut size = [1; 3];
            for side in &mut size[..dimensions] {
                let line;
                (*side, line, ends_line) = next()?;
                first_line.get_or_insert(line);
            }
            sizes.push(size);
        }
        let words = usize::from(counted) + blocks * dimensions;
        let has_points = told || sizes.iter().all(|size| *size != [1; 3]);
        (ends_line && has_points).then_some(Self {
            sizes,
            dimensions,
            counted,
            words,
            line: first_line?,
        })
    }

    fn points(&self) -> Result<usize> {
        let add =
            |sum: usize, size: &[usize; 3]| limits::points_in(&[sum + limits::points_in(size)?]);
        self.sizes.iter().try_fold(0, add)
    }

    /// Whether the header is unlike a first point: a count leads it, or fractions follow it.
    fn stands_out(&self, text: &str) -> bool {
        self.counted || words(text).skip(self.words).take(3).all(|(_, word)| word.contains('.'))
    }

    /// The numbers for each point, if the sizes account for all that follow.
    fn fields(&self, text: &str) -> Result<usize> {
        let points = self.points()?;
        let most = points * (self.dimensions + 1);
        let counts = words(text).skip(self.words).take(most + 1).map(|(_, word)| repeated(word).0);
        let found = counts.fold(0, usize::saturating_add);
        // Even with repeat counts, one coordinate of each point takes a word of its own.
        let adds_up = |fields: &usize| fields * points == found && points <= text.len();
        (self.dimensions..=self.dimensions + 1).find(adds_up).ok_or_else(|| {
            ErrorKind::Ragged.because(format!(
                "these Plot3D sizes call for {} numbers, and {} follow; correct the sizes, or \
                 export the grid again",
                points * self.dimensions,
                if found > most { "more".to_owned() } else { found.to_string() }
            ))
        })
    }
}

impl Blocks<'_> {
    /// Whether the file could not as well be a list of points that adds up by chance.
    pub fn is_certain(&self) -> bool {
        let is_line = |size: &[usize; 3]| size.iter().filter(|&&side| side > 1).count() < 2;
        self.header.counted || self.header.stands_out(self.text) && !is_line(&self.header.sizes[0])
    }

    pub fn grids(&self) -> Result<Reading<Vec<Grid>>> {
        let grid = |([rows, columns], points): ([usize; 2], Vec<Point>)| {
            Grid::new(rows, columns, points).map_err(grid_error)
        };
        let grids = self.blocks()?.into_iter().map(grid).collect::<Result<_>>()?;
        Ok(self.reading(grids))
    }

    /// The rows of the only block, or the blocks if each is one row.
    pub fn sections(&self) -> Result<Reading<Vec<Points>>> {
        let blocks = self.blocks()?;
        if blocks.len() > 1 && blocks.iter().any(|([rows, _], _)| *rows > 1) {
            let message = "this Plot3D grid has several patches; use `surface`";
            return Err(ErrorKind::Layout.because(message));
        }
        let rows = blocks.iter().flat_map(|([_, columns], points)| points.chunks(*columns));
        let section = |row: &[Point]| Points::from_vec(row.to_vec(), self.header.dimensions == 2);
        Ok(self.reading(rows.map(|row| section(row).map_err(grid_error)).collect::<Result<_>>()?))
    }

    fn reading<T>(&self, data: T) -> Reading<T> {
        let sizes = &self.header.sizes;
        let [i, j, k] = sizes[0];
        let each = match sizes.iter().all(|size| *size == sizes[0]) {
            true => format!(" of {i} x {j} x {k}"),
            false => String::new(),
        };
        let points: usize = sizes.iter().map(|size| size.iter().product::<usize>()).sum();
        let description =
            format!("Plot3D grid, {}{each}, {points} points", counted(sizes.len(), "block"));
        Reading { data, description, notes: Vec::new() }
    }

    /// The rows and columns of each block, and its points. The first index runs along a row.
    fn blocks(&self) -> Result<Vec<([usize; 2], Vec<Point>)>> {
        let mut numbers = words(self.text).skip(self.header.words).flat_map(|(line, word)| {
            let (count, written) = repeated(word);
            std::iter::repeat_n((line, written, Dialect::SPACES.parse(written)), count)
        });
        let mut blocks = Vec::new();
        for (block, &[i, j, k]) in (1..).zip(&self.header.sizes) {
            let shape = match (i, j, k) {
                (1, 1, columns) => [1, columns],
                (columns, rows, 1) if columns > 1 => [rows, columns],
                (1, columns, rows) | (columns, 1, rows) => [rows, columns],
                _ => {
                    let message = format!(
                        "block {block} is a volume of {i} x {j} x {k} points; export the face that \
                         you need as a block with one size of 1"
                    );
                    return Err(ErrorKind::Layout.because(message).at(self.header.line));
                }
            };
            let mut points = vec![Point::origin(); i * j * k];
            for field in 0..self.fields {
                for (point, (line, written, value)) in points.iter_mut().zip(&mut numbers) {
                    if value.is_nan() || value.abs() > LARGEST_COORDINATE {
                        let message =
                            format!("a value of block {block} {}", diagnose(written, '.'));
                        return Err(ErrorKind::Value.because(message).at(line));
                    } else if field < self.header.dimensions {
                        point[field] = value;
                    }
                }
            }
            blocks.push((shape, points));
        }
        Ok(blocks)
    }
}

/// Every word outside comments, with its line.
fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = (1..).zip(text.lines()).filter(|(_, line)| comment_of(line).is_none());
    lines.flat_map(|(number, line)| {
        let words = Dialect::SPACES.split(line).flat_map(|word| word.split(','));
        words.filter(|word| !word.is_empty()).map(move |word| (number, word))
    })
}

/// Fortran writes three zeros as `3*0.0`.
fn repeated(word: &str) -> (usize, &str) {
    let cut = word.split_once('*').and_then(|(count, value)| Some((count.parse().ok()?, value)));
    cut.filter(|&(count, _)| count > 0).unwrap_or((1, word))
}
