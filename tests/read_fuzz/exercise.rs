//! What the fuzz targets and the seeded property tests do with arbitrary bytes.
//!
//! The bytes before the first 0x01 are the file. Those after it choose the options, so that a plain
//! file is read with the defaults.

use loftsman::read::{self, Fill, Layout, ReadError, Source};
use loftsman::{Grid, Point, Points};

/// A file, and the bytes that choose options for it.
pub struct Case<'a> {
    file: &'a [u8],
    choices: &'a [u8],
}

impl<'a> Case<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let (file, choices) =
            bytes.split_at(bytes.iter().position(|&byte| byte == 1).unwrap_or(bytes.len()));
        Self { file, choices: choices.get(1..).unwrap_or_default() }
    }

    /// One of the values, or about half the time none.
    pub fn choose<T: Copy>(&self, slot: usize, values: &[T]) -> Option<T> {
        let choice = usize::from(*self.choices.get(slot)?);
        (choice % 2 == 1).then(|| values[choice / 2 % values.len()])
    }

    fn options(&self) -> read::Options {
        use Layout::*;
        let layouts = [
            Points, Selig, Lednicer, Rows, Lattice, Matrix, BareMatrix, MatrixX, MatrixY, MatrixXy,
            Esri, Plot3d,
        ];
        let columns =
            ["1,2", "2,3,4", "y,x", "_,x,y,t", "x=1,y=2,z=3,dz=3", "x,y,weight", "1,2,corner=3"];
        let mut options = read::Options::default();
        options.fill = self.choose(0, &[Fill::Smooth, Fill::Value(-1.0)]);
        options.layout = self.choose(1, &layouts);
        options.columns = self.choose(2, &columns).map(str::to_owned);
        options.grid = self.choose(3, &[[2, 2], [2, 3], [3, 3], [usize::MAX, 2]]);
        options.spacing = self.choose(4, &[[1.0, 2.0], [1e-300, 1e50]]);
        options
    }

    /// Reads the file in every way, checks what comes back, and gives all curves and grids.
    pub fn read(&self) -> (Vec<Points>, Vec<Grid>) {
        let (options, source) = (self.options(), || Source::bytes("case", self.file));
        let curve = read::points(source(), &options).map(|reading| vec![reading.data]);
        let sections = read::sections(source(), &options).map(|reading| reading.data);
        let mut curves = self.checked(curve, Points::points);
        let sections = self.checked(sections, Points::points);
        curves.extend(sections.into_iter().skip(1));
        let grids = read::grids(source(), &options).map(|reading| reading.data);
        (curves, self.checked(grids, Grid::points))
    }

    /// A reading has finite points, no more than the file's size can account for. An error names
    /// the file, and a line that it has.
    fn checked<T>(&self, result: Result<Vec<T>, ReadError>, points: fn(&T) -> &[Point]) -> Vec<T> {
        match result {
            Ok(data) => {
                let all = || data.iter().flat_map(points);
                assert!((2..=self.file.len()).contains(&all().count()));
                assert!(all().all(|point| point.iter().all(|value| value.is_finite())));
                data
            }
            Err(error) => {
                let ends = self.file.iter().filter(|byte| matches!(byte, b'\n' | b'\r')).count();
                assert!(error.line().is_none_or(|line| (1..=ends + 1).contains(&line)), "{error}");
                assert!(error.to_string().starts_with("case"), "{error}");
                assert!(!error.to_string().contains(char::is_control), "{error:?}");
                Vec::new()
            }
        }
    }
}
