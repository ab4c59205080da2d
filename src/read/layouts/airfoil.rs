//! Selig and Lednicer airfoils, which both come out in Selig's order.
//!
//! An airfoil is known by its shape. Since that shows where the points begin and end, the lines
//! around them may hold numbers: counts, domain bounds, dates and notes. Where a line could
//! be a damaged point, the file is left to the plain reader, which names the fault.

use crate::data::{Bounds, Note, Point, Points};
use crate::read::error::{ErrorKind, ReadError, Result, quoted};
use crate::read::table::{Header, Shape, names_axes, skipped};
use crate::read::text::{Cell, Line, Sheet, is_whole};
use crate::read::{Layout, Reading};

/// Longer files are taken as airfoils only on request, which spares large curves a pass.
const MOST_CELLS: usize = 200_000;

/// A title makes an outline of any chord an airfoil, if it has this many points.
const FEWEST_POINTS: usize = 20;

/// The last lines that may be notes, though they are two numbers.
const NOTE_ROWS: usize = 3;

/// The airfoil in a sheet, if there is one. With a `layout`, any shape is taken for one.
pub fn read(
    sheet: &Sheet,
    shape: &Shape,
    layout: Option<Layout>,
) -> Result<Option<Reading<Points>>> {
    if layout.is_none() && (sheet.cells.len() > MOST_CELLS || shape.needed > 2 && is_wide(sheet)) {
        return Ok(None);
    }
    let lines: Vec<Line> = sheet.lines().filter(|line| line.run.width > 0).collect();
    let Some(start) = lines.iter().position(|line| pair(line).is_some()) else { return Ok(None) };
    let mut rows: Vec<Point> = lines[start..].iter().map_while(pair).collect();
    let is_count = |value: f64| value >= 2.0 && is_whole(value);
    let rest = Outline::of(&rows[1..]);
    let without_end = Outline::of(&rows[1..rows.len().saturating_sub(NOTE_ROWS).max(1)]);
    let has_counts = is_count(rows[0].x)
        && is_count(rows[0].y)
        && !Outline::of(&rows).is_loop()
        && (without_end.has_unit_chord()
            || rows[0].x + rows[0].y == (rows.len() - 1) as f64
            || start > 0 && rows.len() > FEWEST_POINTS && rest.second_side().is_some());
    let counts = has_counts.then(|| rows.remove(0));
    let first = start + usize::from(has_counts);
    let follows_gap = |at: usize| lines[at].run.line > lines[at - 1].run.line + 1;
    // A note that is just two numbers stands after a blank line, away from the trailing edge.
    let stray = (rows.len().saturating_sub(NOTE_ROWS).max(5)..rows.len()).find(|&at| {
        let outline = Outline::of(&rows[..at]);
        follows_gap(first + at)
            && (outline.is_loop() || outline.second_side().is_some())
            && !outline.goes_on_to(rows[at])
    });
    rows.truncate(stray.unwrap_or(rows.len()));
    if rows.len() < 3 {
        return Ok(None);
    }
    let (head, tail) = (&lines[..start], &lines[first + rows.len()..]);

    let outline = Outline::of(&rows);
    let header = Header::find(&head[head.len().saturating_sub(4)..], sheet.dialect, shape);
    let header_line = header.filter(|header| names_axes(&header.names)).and_then(|h| h.line);
    let title = head.first().filter(|line| Some(line.run.line) != header_line);
    let is_titled = title.is_some() && rows.len() >= FEWEST_POINTS;
    let stated = counts.map(|counts| counts.x as usize).filter(|&upper| upper < rows.len());
    let second_side = match layout {
        Some(Layout::Selig) => None,
        Some(_) => Some(outline.second_side().or(stated).ok_or_else(not_one)?),
        None if outline.is_loop() && (outline.has_usual_chord() || is_titled) => None,
        None if counts.is_some() || outline.has_unit_chord() && title.is_some() => {
            match outline.second_side() {
                None if counts.is_some()
                    && is_titled
                    && outline.has_unit_chord()
                    && tail.is_empty() =>
                {
                    let message = "this line counts the sides of a Lednicer airfoil, but the points do not run \
                   from the nose to the trailing edge twice; correct them, or delete the line";
                    return Err(ErrorKind::Ambiguous.because(message).at(lines[start].run.line));
                }
                None => return Ok(None),
                found => found,
            }
        }
        None => return Ok(None),
    };
    let adjoins = !tail.is_empty() && !follows_gap(first + rows.len());
    if head.iter().any(|line| outline.may_lack(line, shape))
        || outline.may_go_on(tail, adjoins, shape)
    {
        return Ok(None);
    }

    let mut notes = Vec::new();
    let others: Vec<Line> = (lines[..first].iter().copied())
        .filter(|line| second_side.is_none() || line.run.line < lines[start].run.line)
        .filter(|line| ![header_line, title.map(|t| t.run.line)].contains(&Some(line.run.line)))
        .collect();
    notes.extend(skipped(&others, "above", false));
    notes.extend(skipped(tail, "below", tail.iter().any(|line| pair(line).is_some())));
    let mut kind = "Selig";
    if let Some(upper) = second_side {
        let lower = rows.len() - upper;
        if let Some(counts) = counts.filter(|c| [c.x, c.y] != [upper as f64, lower as f64]) {
            let message = format!(
                "this Lednicer airfoil states {} and {} points, and its sides have {upper} and \
                 {lower}; correct the counts, or restore the missing points",
                counts.x, counts.y
            );
            return Err(ErrorKind::Ragged.because(message).at(lines[start].run.line));
        }
        kind = "Lednicer";
        rows[..upper].reverse();
        if rows[upper - 1] == rows[upper] {
            rows.remove(upper);
            notes.push(Note::info(format!(
                "joined sides of {upper} and {lower} points at the nose"
            )));
        }
    }
    finish(rows, kind, title, notes).map(Some)
}

fn finish(
    rows: Vec<Point>,
    kind: &str,
    title: Option<&Line>,
    notes: Vec<Note>,
) -> Result<Reading<Points>> {
    let gap = (rows[0] - rows[rows.len() - 1]).norm();
    let is_sharp = gap == 0.0 && Outline::of(&rows).has_corner_at_seam();
    let edge = match is_sharp {
        true => "sharp trailing edge".to_owned(),
        false if gap == 0.0 => "closed trailing edge".to_owned(),
        false => format!("trailing edge open by {}", format!("{gap:.3e}").parse().unwrap_or(gap)),
    };
    let name = title.map_or(String::new(), |line| format!(" {}", quoted(line.text)));
    let description = format!("{kind} airfoil{name}, {} points, {edge}", rows.len());
    let points = Points::from_vec(rows, true)
        .map_err(|error| ErrorKind::Value.because(error.to_string()))?;
    Ok(Reading {
        data: if is_sharp { points.with_sharp_seam() } else { points },
        description,
        notes,
    })
}

pub fn not_one() -> ReadError {
    ErrorKind::Layout.because(
        "this is not an airfoil of that layout, with x and y on each line; leave out `layout`",
    )
}

/// Whether the first long stretch of numbers has more than two columns, as a polar in the notes
/// below an airfoil does not.
fn is_wide(sheet: &Sheet) -> bool {
    sheet.runs.iter().find(|run| run.lines > 4 && run.width > 0).is_none_or(|run| run.width > 2)
}

fn pair(line: &Line) -> Option<Point> {
    match *line.filled() {
        [x, y] if x.abs() < 1e50 && y.abs() < 1e50 => Some(Point::new(x, y, 0.0)),
        _ => None,
    }
}

/// Points that may be an airfoil with its chord along x and its nose to the left.
struct Outline<'a> {
    points: &'a [Point],
    bounds: Bounds,
    chord: f64,
}

impl<'a> Outline<'a> {
    fn of(points: &'a [Point]) -> Self {
        let bounds = Bounds::of(points);
        Self { points, bounds, chord: bounds.size().x }
    }

    fn has_unit_chord(&self) -> bool {
        self.bounds.min.x.abs() < 0.03 && (self.bounds.max.x - 1.0).abs() < 0.03
    }

    /// Whether the chord is 1, or 100 as in tables of per cent.
    fn has_usual_chord(&self) -> bool {
        self.has_unit_chord() || self.bounds.min.x == 0.0 && self.bounds.max.x == 100.0
    }

    fn nose(&self) -> usize {
        self.points.iter().position(|point| point.x == self.bounds.min.x).unwrap_or(0)
    }

    /// Whether points run from the nose to the trailing edge, hardly turning back.
    fn is_side(&self, side: impl Iterator<Item = &'a Point> + Clone) -> bool {
        let steps = side.clone().zip(side.clone().skip(1)).map(|(from, to)| to.x - from.x);
        let backwards: f64 = steps.map(|step| (-step).max(0.0)).sum();
        backwards <= 0.05 * self.chord
            && self.bounds.size().y < 0.8 * self.chord
            && side.last().is_some_and(|end| self.bounds.max.x - end.x <= 0.15 * self.chord)
    }

    /// Whether the points are in Selig's order.
    fn is_loop(&self) -> bool {
        let [first, _, _, _, .., last] = self.points else { return false };
        let nose = self.nose();
        (first - last).norm() <= 0.4 * self.chord
            && self.is_side(self.points[..=nose].iter().rev())
            && self.is_side(self.points[nose..].iter())
    }

    /// Where the second side starts, if the points are in Lednicer's order.
    fn second_side(&self) -> Option<usize> {
        let returns = |pair: &[Point]| pair[0].x - pair[1].x > 0.5 * self.chord;
        let (upper, lower) = self.points.split_at(1 + self.points.windows(2).position(returns)?);
        let from_one_nose = (upper[0] - lower[0]).norm() <= 0.05 * self.chord;
        (from_one_nose && self.is_side(upper.iter()) && self.is_side(lower.iter()))
            .then_some(upper.len())
    }

    fn spans(&self, x: f64) -> bool {
        (x - self.bounds.center().x).abs() <= 0.55 * self.chord
    }

    /// Whether `next` could be the point after the last.
    fn goes_on_to(&self, next: Point) -> bool {
        let last = self.points[self.points.len() - 1];
        last != self.points[0]
            && self.spans(next.x)
            && next.x >= last.x - 0.01 * self.chord
            && (next.y - last.y).abs() <= 0.3 * self.chord
    }

    /// Whether a line beside the points could be one of them, damaged.
    fn may_lack(&self, line: &Line, shape: &Shape) -> bool {
        let cells = line.filled();
        // XFOIL and MSES put the bounds of their domain below the title.
        let are_bounds =
            matches!(*cells, [left, right, low, high, ..] if left < right && low < high);
        let starts_like_x = match Cell::of(cells[0]) {
            Cell::Number => self.spans(cells[0]) && cells != [self.points.len() as f64],
            Cell::Word => false,
            Cell::Typo => cells.len() > 1 || line.run.line > 1,
            Cell::Empty | Cell::Missing => true,
        };
        let has_remark = cells.len() > 2 && !cells[1].is_nan() && Cell::of(cells[2]) == Cell::Word;
        starts_like_x && !are_bounds && (shape.resembles(line) || has_remark)
    }

    /// Whether the lines after the points could hold more of them, or another airfoil.
    fn may_go_on(&self, tail: &[Line], adjoins: bool, shape: &Shape) -> bool {
        let Some(first) = tail.first() else { return false };
        let later: Vec<Point> =
            tail.iter().skip_while(|line| pair(line).is_none()).map_while(pair).collect();
        let last = self.points[self.points.len() - 1];
        let falls_short = last.x < self.bounds.max.x - 1e-4 * self.chord;
        let lacks_x = matches!(*first.filled(), [x, y] if x.is_nan() && !y.is_nan());
        let may_be_next = adjoins || falls_short || Cell::of(first.cells[0]) == Cell::Missing;
        pair(first).is_none() && may_be_next && self.may_lack(first, shape)
            || adjoins && falls_short && lacks_x
            || later.first().is_some_and(|&next| self.goes_on_to(next))
            || Outline::of(&later).is_loop()
    }

    /// Whether a closed outline turns far more at its seam than beside it. A thin ellipse may do
    /// so too, but turns as much at its nose.
    fn has_corner_at_seam(&self) -> bool {
        let mut ring = self.points.to_vec();
        ring.dedup();
        ring.pop();
        let count = ring.len();
        if count < 4 {
            return false;
        }
        let turn = |at: usize| {
            let [before, here, after] = [count - 1, 0, 1].map(|step| ring[(at + step) % count]);
            (here - before).angle(&(after - here)).to_degrees()
        };
        let (seam, beside) = (turn(0), turn(1).max(turn(count - 1)));
        let nose = turn(Outline::of(&ring).nose());
        seam > 135.0
            || seam > 30.0 && (seam > 8.0 * beside || seam > 2.0 * beside && seam > 1.2 * nose)
    }
}
