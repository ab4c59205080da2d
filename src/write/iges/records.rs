//! The 80-column layout of an IGES file.

use crate::data::Units;
use crate::model::Model;
use crate::parallel;
use crate::write::text::{push_real, real};
use crate::write::{Sink, WriteError};
use std::io::Write;

/// The columns of a parameter line that hold data.
const DATA: usize = 64;

/// The reals that one thread formats at a time. Each such run starts a new line.
const RUN: usize = 1 << 14;

/// A sequence number has seven digits.
const MOST_LINES: usize = 9_999_999;

/// The parameters of one entity, as runs of lines that are padded to `DATA` columns, but for the
/// last line of each run. Every parameter ends in a comma.
pub(super) struct Record(Vec<Vec<u8>>);

/// Keeps the parameter that starts at `start` from straddling two lines.
#[inline]
fn end_parameter(run: &mut Vec<u8>, start: usize) {
    run.push(b',');
    let (end, next_line) = (run.len(), (start / DATA + 1) * DATA);
    if end > next_line {
        run.resize(next_line + end - start, b' ');
        run.copy_within(start..end, next_line);
        run[start..next_line].fill(b' ');
    }
}

impl Record {
    pub fn new(entity: usize) -> Self {
        let mut record = Self(vec![Vec::new()]);
        record.integers([entity]);
        record
    }

    fn last_run(&mut self) -> &mut Vec<u8> {
        let last = self.0.len() - 1;
        &mut self.0[last]
    }

    pub fn integers(&mut self, values: impl IntoIterator<Item = usize>) -> &mut Self {
        let run = self.last_run();
        for value in values {
            let start = run.len();
            run.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
            end_parameter(run, start);
        }
        self
    }

    pub fn reals(&mut self, count: usize, value: impl Fn(usize) -> f64 + Sync) -> &mut Self {
        let fill = |run: &mut Vec<u8>, range: std::ops::Range<usize>| {
            for value in range.map(&value) {
                let start = run.len();
                if value == 1.0 {
                    run.extend_from_slice(b"1.")
                } else {
                    push_real(run, value)
                }
                end_parameter(run, start);
            }
        };
        if count <= RUN {
            fill(self.last_run(), 0..count);
        } else {
            self.0.extend(parallel::ranges(count, RUN, |range| {
                let mut run = Vec::with_capacity(22 * range.len());
                fill(&mut run, range);
                run
            }));
        }
        self
    }

    fn lines(&self) -> usize {
        self.0.iter().map(|run| run.len().div_ceil(DATA)).sum()
    }
}

#[derive(Clone, Copy)]
pub(super) enum Status {
    Independent,
    /// Part of another entity.
    Dependent,
    /// A curve in the parameters of a surface.
    Parametric,
    /// Entity 504, for which the standard prescribes a status.
    EdgeList,
}

struct Entry {
    entity: usize,
    form: usize,
    status: Status,
    record: Record,
}

/// The entities of a file, in order.
#[derive(Default)]
pub(super) struct Directory(Vec<Entry>);

impl Directory {
    /// Adds an entity, and returns the pointer to it.
    pub fn add(&mut self, entity: usize, form: usize, status: Status, mut record: Record) -> usize {
        record.last_run().pop();
        record.last_run().push(b';');
        self.0.push(Entry { entity, form, status, record });
        2 * self.0.len() - 1
    }

    /// Adds an independent entity with a name property (406, form 15).
    pub fn add_named(
        &mut self,
        entity: usize,
        form: usize,
        name: &str,
        mut record: Record,
    ) -> usize {
        let mut property = Record::new(406);
        let run = property.integers([1]).last_run();
        let start = run.len();
        run.extend_from_slice(string(&plain(name)).as_bytes());
        end_parameter(run, start);
        // No associativities, and one property.
        record.integers([0, 1, self.add(406, 15, Status::Dependent, property)]);
        self.add(entity, form, Status::Independent, record)
    }

    pub fn write(&self, model: &Model, uncertainty: f64, out: &mut Sink) -> Result<(), WriteError> {
        let parameter_lines: usize = self.0.iter().map(|entry| entry.record.lines()).sum();
        if parameter_lines.max(2 * self.0.len()) > MOST_LINES {
            return Err(WriteError::TooLarge(
                "IGES numbers at most 9,999,999 lines, and this model needs more; write .step, or thin the points with `method = interprox`",
            ));
        }
        writeln!(out, "{:72}S{:7}", "Written by loftsman", 1)?;
        let global = global_lines(model, uncertainty);
        global
            .iter()
            .zip(1..)
            .try_for_each(|(line, number)| writeln!(out, "{line:72}G{number:7}"))?;

        let mut first_line = 1;
        for (Entry { entity, form, status, record }, pointer) in self.0.iter().zip((1..).step_by(2))
        {
            let status = match status {
                Status::Independent => "00000000",
                Status::Dependent => "00010000",
                Status::Parametric => "00010500",
                Status::EdgeList => "00010001",
            };
            writeln!(
                out,
                "{entity:8}{first_line:8}{0:8}{0:8}{0:8}{0:8}{0:8}{0:8}{status}D{pointer:7}",
                0
            )?;
            writeln!(
                out,
                "{entity:8}{0:8}{0:8}{1:8}{form:8}{2:24}{0:8}D{3:7}",
                0,
                record.lines(),
                "",
                pointer + 1
            )?;
            first_line += record.lines();
        }
        let mut number = *b"      0\n";
        for (entry, pointer) in self.0.iter().zip((1..).step_by(2)) {
            let mut line = [b' '; 81];
            line[DATA..73].copy_from_slice(format!("{pointer:8}P").as_bytes());
            for data in entry.record.0.iter().flat_map(|run| run.chunks(DATA)) {
                count_up(&mut number[..7]);
                line[..DATA].fill(b' ');
                line[..data.len()].copy_from_slice(data);
                line[73..].copy_from_slice(&number);
                out.write_all(&line)?;
            }
        }
        let counts =
            format!("S{:7}G{:7}D{:7}P{parameter_lines:7}", 1, global.len(), 2 * self.0.len());
        Ok(writeln!(out, "{counts:72}T{:7}", 1)?)
    }
}

/// Adds one to a number that is padded with spaces.
fn count_up(digits: &mut [u8]) {
    for digit in digits.iter_mut().rev() {
        *digit = match *digit {
            b'9' => b'0',
            b' ' => b'1',
            other => other + 1,
        };
        if *digit != b'0' {
            return;
        }
    }
}

fn string(text: &str) -> String {
    format!("{}H{text}", text.len())
}

/// A name that fits on one line. A counted string may hold delimiters, but some readers do not
/// count; and IGES is ASCII.
fn plain(name: &str) -> String {
    let plain = |letter: char| {
        if (' '..='~').contains(&letter) && !",;".contains(letter) { letter } else { '_' }
    };
    if name.is_empty() { "_".into() } else { name.chars().take(60).map(plain).collect() }
}

fn global_lines(model: &Model, uncertainty: f64) -> Vec<String> {
    let name = plain(&model.name);
    let (unit_flag, unit) = match model.units {
        Units::In => (1, "INCH"),
        Units::Mm => (2, "MM"),
        Units::Ft => (4, "FT"),
        Units::M => (6, "M"),
        Units::Cm => (10, "CM"),
    };
    let bounds = model.bounds();
    let largest = bounds.min.coords.amax().max(bounds.max.coords.amax());
    // A fixed date keeps the bytes the same from run to run.
    let (date, system) = (string("20000101.000000"), string("loftsman"));
    let parameters = [
        string(","),
        string(";"),
        string(&name),
        string(&format!("{name}.igs")),
        system.clone(),
        system,
        "32,38,6,308,15".into(),
        string(&name),
        real(1.0),
        unit_flag.to_string(),
        string(unit),
        "1".into(),
        real(1.0),
        date.clone(),
        real(uncertainty),
        real(largest),
        ",,11,0".into(),
        date,
    ];
    let mut lines = vec![String::new()];
    for (index, parameter) in parameters.iter().enumerate() {
        if lines[lines.len() - 1].len() + parameter.len() >= 72 {
            lines.push(String::new());
        }
        let last = lines.len() - 1;
        lines[last] += parameter;
        lines[last].push(if index + 1 == parameters.len() { ';' } else { ',' });
    }
    lines
}
