//! Fills the cells of tiles with triangles that take in every vertex on their sides.

use super::Mesh;
use super::sheet::{Key, Rim, Sheet};
use crate::data::{Point, Vector};
use crate::nurbs::Basis;

/// Marks an index as counting within a [`Filling`]'s own part, and not within the mesh.
pub(super) const PRIVATE: u32 = 1 << 31;

/// Nodes along a side of a cell, each with its coordinate along that side.
type Chain<'a> = &'a [(u64, u32)];

/// One side of a tile.
#[derive(Default)]
struct Side {
    nodes: Vec<(u64, u32)>,
    /// The place in `nodes` of each of the tile's own lines.
    lines: Vec<usize>,
}

/// The nodes and triangles that one task adds to a mesh.
pub(super) struct Filling<'a> {
    sheet: &'a Sheet<'a>,
    rim: &'a Rim,
    mesh: &'a Mesh,
    face: Option<u32>,
    part: Mesh,
    /// Kept from tile to tile, to spare allocations.
    sides: [[Side; 2]; 2],
    grid: Vec<u32>,
}

impl<'a> Filling<'a> {
    pub fn new(sheet: &'a Sheet<'a>, rim: &'a Rim, mesh: &'a Mesh, face: Option<u32>) -> Self {
        Self {
            sheet,
            rim,
            mesh,
            face,
            part: Mesh::default(),
            sides: Default::default(),
            grid: Vec::new(),
        }
    }

    pub fn into_part(self) -> Mesh {
        self.part
    }

    /// Fills the tile that has these lines in u and in v.
    pub fn tile(&mut self, lines: [&[u64]; 2]) {
        let (mut sides, mut grid) =
            (std::mem::take(&mut self.sides), std::mem::take(&mut self.grid));
        for (k, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            self.gather(lines, k, end, &mut sides[k][end]);
        }
        let [us, vs] = lines;
        let last = lines.map(|lines| lines.len() - 1);
        let on_side =
            |k: usize, end: usize, at: usize| sides[k][end].nodes[sides[k][end].lines[at]].1;
        let inner_vs = if last[0] > 1 { &vs[1..last[1]] } else { &[] };
        let along: Vec<Basis<2>> =
            inner_vs.iter().map(|&v| self.sheet.basis(1, v, false)).collect();
        grid.clear();
        grid.extend((0..=last[1]).map(|j| on_side(0, 0, j)));
        for (i, &u) in us.iter().enumerate().take(last[0]).skip(1) {
            let across = self.sheet.basis(0, u, false);
            grid.push(on_side(1, 0, i));
            for (&v, along) in inner_vs.iter().zip(&along) {
                grid.push(self.add_vertex([u, v], &across, along));
            }
            grid.push(on_side(1, 1, i));
        }
        grid.extend((0..=last[1]).map(|j| on_side(0, 1, j)));

        for (i, j) in (0..last[0]).flat_map(|i| (0..last[1]).map(move |j| (i, j))) {
            let corners = [0, 1].map(|a| [0, 1].map(|b| grid[(i + a) * vs.len() + j + b]));
            if i > 0 && j > 0 && i + 1 < last[0] && j + 1 < last[1] {
                self.quad(corners);
                continue;
            }
            let at = [i, j];
            let plain = [
                [0, 1].map(|end| [0, 1].map(|b| (vs[j + b], corners[end][b]))),
                [0, 1].map(|end| [0, 1].map(|a| (us[i + a], corners[a][end]))),
            ];
            let chain = |k: usize, end: usize| -> Chain {
                let Side { nodes, lines } = &sides[k][end];
                match at[k] + end == end * last[k] {
                    true => &nodes[lines[at[1 - k]]..=lines[at[1 - k] + 1]],
                    false => &plain[k][end],
                }
            };
            let chains = [0, 1].map(|k| [0, 1].map(|end| chain(k, end)));
            match self.sheet.is_shared_corner([[us[i], us[i + 1]], [vs[j], vs[j + 1]]]) {
                true => self.fan(chains),
                false => self.cell(chains, corners),
            }
        }
        (self.sides, self.grid) = (sides, grid);
    }

    /// Collects the nodes of one side. Those on a joint that ends the tile get the normal of this
    /// side of the joint.
    fn gather(&mut self, lines: [&[u64]; 2], k: usize, end: usize, side: &mut Side) {
        let far = lines.map(|lines| lines[lines.len() - 1]);
        let (line, own) = (if end == 0 { lines[k][0] } else { far[k] }, lines[1 - k]);
        let ends_on_joint = [0, 1].map(|k| self.sheet.lattices[k].is_joint(far[k]));
        side.nodes.clear();
        side.lines.clear();
        for &(_, at, mut node) in self.rim.along(k, line, [own[0], far[1 - k]]) {
            let key = if k == 0 { [line, at] } else { [at, line] };
            let before = [0, 1].map(|k| ends_on_joint[k] && key[k] == far[k]);
            if before != [false; 2] {
                let [across, along] = [0, 1].map(|k| self.sheet.basis(k, key[k], before[k]));
                let (_, normal) = self.sheet.sample(key, &across, &along);
                node = self.add_node(self.position_index(node), normal, key);
            }
            if own.get(side.lines.len()) == Some(&at) {
                side.lines.push(side.nodes.len());
            }
            side.nodes.push((at, node));
        }
    }

    fn add_node(&mut self, position: u32, normal: Vector, key: Key) -> u32 {
        self.part.node_positions.push(position);
        self.part.normals.push(normal);
        self.part.sites.extend(self.face.map(|face| (face, self.sheet.parameters(key))));
        (self.part.normals.len() as u32 - 1) | PRIVATE
    }

    fn add_vertex(&mut self, key: Key, across: &Basis<2>, along: &Basis<2>) -> u32 {
        let (point, normal) = self.sheet.sample(key, across, along);
        self.part.positions.push(point);
        self.add_node((self.part.positions.len() as u32 - 1) | PRIVATE, normal, key)
    }

    fn owner(&self, index: u32) -> (&Mesh, usize) {
        (if index & PRIVATE == 0 { self.mesh } else { &self.part }, (index & !PRIVATE) as usize)
    }

    fn position_index(&self, node: u32) -> u32 {
        let (owner, node) = self.owner(node);
        owner.node_positions[node]
    }

    fn position(&self, node: u32) -> Point {
        let (owner, position) = self.owner(self.position_index(node));
        owner.positions[position]
    }

    /// Adds a triangle that is anticlockwise in (u, v), unless a pole has collapsed it.
    fn triangle(&mut self, [a, b, c]: [u32; 3]) {
        let [p, q, r] = [a, b, c].map(|node| self.position_index(node));
        if p != q && q != r && r != p {
            self.part.triangles.push(if self.sheet.flipped { [a, c, b] } else { [a, b, c] });
        }
    }

    /// Cuts a cell along its shorter diagonal; along the same one if they are nearly equal.
    fn quad(&mut self, [[a, d], [b, c]]: [[u32; 2]; 2]) {
        let square = |from, to| (self.position(to) - self.position(from)).norm_squared();
        let halves = if square(a, c) <= 1.001 * square(b, d) {
            [[a, b, c], [a, c, d]]
        } else {
            [[a, b, d], [b, c, d]]
        };
        halves.into_iter().for_each(|half| self.triangle(half));
    }

    /// Fills a cell that may have more vertices on its sides. No triangle has all three corners
    /// on one side, where it would have no area.
    fn cell(&mut self, chains: [[Chain; 2]; 2], corners: [[u32; 2]; 2]) {
        let crowded = chains.map(|pair| pair.iter().any(|chain| chain.len() > 2));
        let collapsed =
            |chain: &Chain| self.position_index(chain[0].1) == self.position_index(chain[1].1);
        let has_pole = chains.map(|pair| pair.iter().any(collapsed));
        match crowded {
            [false, false] => self.quad(corners),
            [true, false] if !has_pole[1] => self.zip(chains[0][0], chains[0][1]),
            [false, true] if !has_pole[0] => self.zip(chains[1][1], chains[1][0]),
            _ => self.fan(chains),
        }
    }

    /// Joins two opposite sides, which run forwards with `left` on the left.
    fn zip(&mut self, mut left: Chain, mut right: Chain) {
        while left.len() > 1 || right.len() > 1 {
            let middle = |chain: Chain| chain.get(1).map_or(u64::MAX, |next| chain[0].0 + next.0);
            if middle(left) < middle(right) {
                self.triangle([left[0].1, right[0].1, left[1].1]);
                left = &left[1..];
            } else {
                self.triangle([left[0].1, right[0].1, right[1].1]);
                right = &right[1..];
            }
        }
    }

    /// Joins all four sides to a new vertex in the middle.
    fn fan(&mut self, chains: [[Chain; 2]; 2]) {
        let key = [chains[1][0], chains[0][0]]
            .map(|chain| u64::midpoint(chain[0].0, chain[chain.len() - 1].0));
        let middle = self.add_vertex(
            key,
            &self.sheet.basis(0, key[0], false),
            &self.sheet.basis(1, key[1], false),
        );
        for (k, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            for pair in chains[k][end].windows(2) {
                let (from, to) = (pair[0].1, pair[1].1);
                self.triangle(if k == end { [to, from, middle] } else { [from, to, middle] });
            }
        }
    }
}
