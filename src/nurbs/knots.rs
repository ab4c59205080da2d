//! Knot vectors: finding a span, the basis on it, and changes of basis.

use super::NurbsError;
use crate::linalg::Banded;
use smallvec::{SmallVec, smallvec};

/// A split nearer to a knot than this share of the spans beside it is made at the knot. More would
/// move the parts visibly; less would leave spans whose control points differ by round-off alone.
const SLIVER: f64 = 1e-9;

/// A degree and its knots. Span `i` runs from knot `i` to knot `i + 1`, and control points
/// `i - degree ..= i` act on it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Knots {
    pub degree: usize,
    pub values: Vec<f64>,
}

/// The basis functions that are not zero at one parameter, each with `N` successive derivatives.
#[derive(Clone, Debug)]
pub(crate) struct Basis<const N: usize> {
    /// The control point of the first function.
    pub first: usize,
    pub weights: SmallVec<[[f64; N]; 8]>,
}

impl Knots {
    /// Checks that the knots are clamped and describe a continuous spline on `points` points.
    pub fn checked(degree: usize, values: Vec<f64>, points: usize) -> Result<Self, NurbsError> {
        if degree == 0 || degree >= points {
            return Err(NurbsError::Degree { degree, points });
        }
        let expected = points + degree + 1;
        if values.len() != expected {
            return Err(NurbsError::Count { what: "knots", found: values.len(), expected });
        }
        for (index, &value) in values.iter().enumerate() {
            if value.is_nan() || value.abs() > 1e100 || value < values[index.saturating_sub(1)] {
                return Err(NurbsError::KnotOrder { index, value });
            }
        }
        let knots = Self { degree, values };
        knots.check_spans()?;
        let ends = [knots.values[0], knots.values[expected - 1]];
        let fault = knots.distinct().find(|&(value, found)| match ends.contains(&value) {
            true => found != degree + 1,
            false => found > degree,
        });
        match fault {
            Some((value, found)) => Err(NurbsError::Multiplicity { value, found, degree }),
            None => Ok(knots),
        }
    }

    /// Refuses a span that is not empty, but too narrow to divide by.
    pub fn check_spans(&self) -> Result<(), NurbsError> {
        let least = Self::narrowest_span([self.values[0], self.values[self.values.len() - 1]]);
        match self.values.windows(2).find(|pair| pair[0] < pair[1] && pair[1] - pair[0] < least) {
            Some(&[low, high]) => Err(NurbsError::NarrowSpan { low, high }),
            _ => Ok(()),
        }
    }

    /// A second derivative divides by the square of a span, and must stay finite for coordinates
    /// up to 1e50, also when the domain is scaled to 1.
    pub fn narrowest_span([start, end]: [f64; 2]) -> f64 {
        (1e-50 * (end - start)).max(1e-100)
    }

    /// Clamped knots on `breaks`, each inner one repeated `multiplicity` times.
    pub fn clamped(degree: usize, breaks: &[f64], multiplicity: usize) -> Self {
        let inner = &breaks[1..breaks.len() - 1];
        let mut values =
            crate::buffer::with_capacity(2 * (degree + 1) + inner.len() * multiplicity);
        values.resize(degree + 1, breaks[0]);
        match multiplicity {
            1 => values.extend_from_slice(inner),
            _ => inner.iter().for_each(|&at| values.resize(values.len() + multiplicity, at)),
        }
        values.resize(values.len() + degree + 1, breaks[breaks.len() - 1]);
        Self { degree, values }
    }

    /// The number of control points.
    pub fn count(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    pub fn domain(&self) -> [f64; 2] {
        [self.values[self.degree], self.values[self.count()]]
    }

    /// Each distinct knot, with its multiplicity.
    pub fn distinct(&self) -> impl Iterator<Item = (f64, usize)> {
        self.values.chunk_by(|a, b| a == b).map(|run| (run[0], run.len()))
    }

    /// The distinct knots.
    pub fn breaks(&self) -> Vec<f64> {
        self.distinct().map(|(value, _)| value).collect()
    }

    /// The inner knots at which the knots alone promise no more than C⁰.
    pub fn joints(&self) -> impl Iterator<Item = f64> {
        self.distinct().filter(|&(_, count)| count == self.degree).map(|(value, _)| value)
    }

    /// The multiplicity that a smooth seam is taken to have: that of the first inner knot.
    pub fn seam_multiplicity(&self) -> usize {
        self.distinct().nth(1).map_or(self.degree, |(_, count)| count.min(self.degree))
    }

    /// The spans that are not empty.
    pub fn spans(&self) -> impl Iterator<Item = usize> {
        (self.degree..self.count()).filter(|&span| self.values[span] < self.values[span + 1])
    }

    /// The mean of the knots of a control point: the parameter that it stands for.
    pub fn greville(&self, index: usize) -> f64 {
        let own = &self.values[index + 1..=index + self.degree];
        own[0] + own.iter().map(|knot| knot - own[0]).sum::<f64>() / self.degree as f64
    }

    pub fn clamp(&self, t: f64) -> f64 {
        let [start, end] = self.domain();
        t.clamp(start, end)
    }

    /// The span that holds `t`; at a knot, the one that starts there. The search starts where
    /// even knots would put it, so its cost depends on their unevenness and not on their number.
    pub fn span(&self, t: f64) -> usize {
        let [start, end] = self.domain();
        let share = (t - start) / (end - start);
        let guess = ((self.count() - self.degree) as f64 * share) as usize;
        self.span_near(t, guess.saturating_add(self.degree))
    }

    /// As [`Self::span`], by doubling steps from `guess`.
    #[inline]
    pub fn span_near(&self, t: f64, guess: usize) -> usize {
        let (first, end) = (self.degree, self.count());
        let mut low = guess.clamp(first, end - 1);
        let (mut high, mut step) = (low + 1, 1);
        while low > first && t < self.values[low] {
            (high, low, step) = (low, low.saturating_sub(step).max(first), 2 * step);
        }
        while high < end && t >= self.values[high] {
            (low, high, step) = (high, (high + step).min(end), 2 * step);
        }
        low + self.values[low + 1..high].partition_point(|&knot| knot <= t)
    }

    /// The span that holds `t`; at a knot, the one that ends there.
    pub fn span_before(&self, t: f64) -> usize {
        self.span(t.next_down())
    }

    /// Values and the first `N - 1` derivatives of the basis at `t`.
    #[inline]
    pub fn basis<const N: usize>(&self, t: f64) -> Basis<N> {
        let t = self.clamp(t);
        self.basis_on(self.span(t), t, 0)
    }

    /// The derivatives of orders `lowest .. lowest + N` of the basis of `span`, at `t`.
    #[inline]
    pub fn basis_on<const N: usize>(&self, span: usize, t: f64, lowest: usize) -> Basis<N> {
        let degree = self.degree;
        let mut weights: SmallVec<_> = smallvec![[0.0; N]; degree + 1];
        weights[0] = std::array::from_fn(|k| f64::from(u8::from(lowest + k <= degree)));
        // Cox-de Boor; the last levels of a derivative take differences instead of means.
        self.raise(span, &mut weights, |level, k, low, high| match level + lowest + k > degree {
            true => [-(level as f64), level as f64],
            false => [high - t, t - low],
        });
        Basis { first: span - degree, weights }
    }

    /// Runs the recurrence of the basis. `shares(level, lane, low, high)` gives the factors by
    /// which the function on knots `low` to `high` adds to its two successors.
    #[inline(always)]
    fn raise<const N: usize>(
        &self,
        span: usize,
        weights: &mut [[f64; N]],
        shares: impl Fn(usize, usize, f64, f64) -> [f64; 2],
    ) {
        for level in 1..=self.degree {
            let mut carried = [0.0; N];
            let lows = &self.values[span + 1 - level..=span];
            let highs = &self.values[span + 1..=span + level];
            for ((weight, &low), &high) in weights.iter_mut().zip(lows).zip(highs) {
                let inverse = 1.0 / (high - low);
                for lane in 0..N {
                    let [kept, passed] = shares(level, lane, low, high);
                    let part = weight[lane] * inverse;
                    weight[lane] = carried[lane] + kept * part;
                    carried[lane] = passed * part;
                }
            }
            weights[level] = carried;
        }
    }

    /// Adds `factor` times the weights of the blossom of `span` at `argument(0 .. degree)`.
    pub fn add_blossom(
        &self,
        span: usize,
        argument: impl Fn(usize) -> f64,
        factor: f64,
        sum: &mut [f64],
    ) {
        let mut weights: SmallVec<[[f64; 1]; 16]> = smallvec![[1.0]; self.degree + 1];
        self.raise(span, &mut weights, |level, _, low, high| {
            let at = argument(level - 1);
            [high - at, at - low]
        });
        // The weights sum to one; dividing by their sum keeps a copied point exact.
        let total: f64 = weights.iter().map(|[weight]| weight).sum();
        sum.iter_mut().zip(&weights).for_each(|(sum, [weight])| *sum += factor * (weight / total));
    }

    /// The map from control points on these knots to those of the same spline on `target`: the
    /// Oslo algorithm. `target` is clamped, of the same degree or one more, on the whole domain or
    /// a part, and no smoother anywhere. These knots need not be clamped.
    pub fn conversion(&self, target: &Self) -> Banded {
        let degree = self.degree;
        let mut map = Banded::with_capacity(degree + 1, target.count());
        let mut span = degree;
        for index in 0..target.count() {
            span = self.span_near(target.values[index], span);
            let own = &target.values[index + 1..=index + target.degree];
            let weights = map.push(span - degree);
            if target.degree == degree {
                self.add_blossom(span, |k| own[k], 1.0, weights);
            } else {
                for left_out in 0..own.len() {
                    let argument = |k| own[k + usize::from(k >= left_out)];
                    self.add_blossom(span, argument, 1.0 / own.len() as f64, weights);
                }
            }
        }
        map
    }

    /// With `new` added, as far as the spline stays continuous.
    pub fn with_inserted(&self, new: &[f64]) -> Result<Self, NurbsError> {
        let domain = self.domain();
        new.iter().try_for_each(|&value| self.check_inside(value))?;
        let mut all = [&self.values, new].concat();
        all.sort_by(f64::total_cmp);
        let limit = |value| self.degree + usize::from(domain.contains(&value));
        let runs = all.chunk_by(|a, b| a == b).flat_map(|run| run.iter().take(limit(run[0])));
        let knots = Self { degree: self.degree, values: runs.copied().collect() };
        knots.check_spans().map(|()| knots)
    }

    /// With span number k, of those that are not empty, cut evenly into `parts(k)` spans.
    pub fn subdivided(&self, parts: impl Fn(usize) -> usize) -> Self {
        let mut values = Vec::with_capacity(self.values.len());
        let mut number = 0;
        for pair in self.values.windows(2) {
            values.push(pair[0]);
            if pair[0] < pair[1] {
                let count = parts(number);
                for part in 1..count {
                    let knot = pair[0] + (pair[1] - pair[0]) * part as f64 / count as f64;
                    if knot > values[values.len() - 1] && knot < pair[1] {
                        values.push(knot);
                    }
                }
                number += 1;
            }
        }
        values.push(self.values[self.values.len() - 1]);
        Self { degree: self.degree, values }
    }

    pub fn check_inside(&self, value: f64) -> Result<(), NurbsError> {
        let domain = self.domain();
        match value > domain[0] && value < domain[1] {
            true => Ok(()),
            false => Err(NurbsError::Parameter { value, domain }),
        }
    }

    /// As [`Self::check_inside`], but the ends will do.
    pub fn check_within(&self, value: f64) -> Result<(), NurbsError> {
        if self.domain().contains(&value) { Ok(()) } else { self.check_inside(value) }
    }

    /// Where to cut so as to split at `t`: at a knot, if `t` is so near it that the span between
    /// them would be a sliver. CAD kernels and the sewing take a sliver for a fault.
    pub fn cut_for(&self, t: f64) -> Result<f64, NurbsError> {
        self.check_inside(t)?;
        let span = self.span(t);
        let (low, high) = (self.values[span], self.values[span + 1]);
        let nearer = if t - low <= high - t { low } else { high };
        // The parts keep `t` as their end, so the span across the knot changes by as much.
        let beyond = if nearer == low { self.span_before(low) } else { self.span(high) };
        let width = (high - low).min(self.values[beyond + 1] - self.values[beyond]);
        match (t - nearer).abs() {
            gap if gap <= SLIVER * width && !self.domain().contains(&nearer) => Ok(nearer),
            gap if gap < Self::narrowest_span(self.domain()) => {
                Err(NurbsError::NarrowSpan { low: nearer.min(t), high: nearer.max(t) })
            }
            _ => Ok(t),
        }
    }

    /// Moves the knots at the start (`end` 0) or the end (1) to `t`, which is very near them.
    pub fn move_end(&mut self, end: usize, t: f64) {
        let first = end * self.count();
        self.values[first..=first + self.degree].fill(t);
    }

    /// Clamped knots for the part from `start` to `end`.
    pub fn between(&self, [start, end]: [f64; 2]) -> Self {
        let inner = &self.values[self.span(start) + 1..=self.span_before(end)];
        let ends = [start, end].map(|at| vec![at; self.degree + 1]);
        Self { degree: self.degree, values: [&ends[0], inner, &ends[1]].concat() }
    }

    /// The unclamped knots that act on `range`, and the first of their control points.
    pub fn around(&self, [start, end]: [f64; 2]) -> (Self, usize) {
        let first = self.span(start) - self.degree;
        let values = self.values[first..=self.span_before(end) + self.degree + 1].to_vec();
        (Self { degree: self.degree, values }, first)
    }

    /// Knots of the next degree with the same continuity.
    pub fn elevated(&self) -> Self {
        let runs = self.distinct().flat_map(|(value, count)| std::iter::repeat_n(value, count + 1));
        Self { degree: self.degree + 1, values: runs.collect() }
    }

    /// Where `t` is when the domain is run through backwards.
    pub fn mirror(&self, t: f64) -> f64 {
        let [start, end] = self.domain();
        if t == start { end } else { (start + (end - t)).min(end) }
    }

    /// The knots of the domain run backwards. A span too narrow for the digits at its new place is
    /// widened, since knots that merged could tear the spline.
    pub fn mirrored(&self) -> Self {
        let mut values: Vec<f64> =
            self.values.iter().rev().map(|&knot| self.mirror(knot)).collect();
        let (last, least) = (values.len() - 1, 2.0 * Self::narrowest_span(self.domain()));
        let is_span = |index: usize| self.values[last - index] > self.values[last - index - 1];
        for index in 0..self.count() - 1 {
            let low = values[index];
            values[index + 1] = if is_span(index) {
                values[index + 1].max(low.next_up()).max(low + least)
            } else {
                low
            };
        }
        for index in (self.degree + 1..self.count()).rev() {
            let high = values[index + 1];
            values[index] = if is_span(index) {
                values[index].min(high.next_down()).min(high - least)
            } else {
                high
            };
        }
        Self { degree: self.degree, values }
    }

    /// The same spacing on another domain.
    pub fn rescaled(&self, [low, high]: [f64; 2]) -> Self {
        let [start, end] = self.domain();
        let place = |&knot: &f64| match knot == end {
            true => high,
            false => (low + (knot - start) / (end - start) * (high - low)).min(high),
        };
        Self { degree: self.degree, values: self.values.iter().map(place).collect() }
    }

    /// Goes on with `next`, of the same degree, which starts where these end. The two splines
    /// share the control point at the joint.
    pub fn append(&mut self, next: &Self) {
        self.values.pop();
        self.values.extend_from_slice(&next.values[next.degree + 1..]);
    }
}
