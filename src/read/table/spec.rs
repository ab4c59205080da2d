//! The columns that the user names with `columns`.

use super::names::{column_named, is_counter_name, stem};
use super::{Selection, Table};
use crate::data::Column;
use crate::read::error::{ErrorKind, ReadError, Result, counted, quoted};

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Axis(usize),
    Values(Column),
}

impl Role {
    fn named(name: &str) -> Option<Self> {
        let axis = ["x", "y", "z"].iter().position(|axis| name.eq_ignore_ascii_case(axis));
        axis.map(Self::Axis).or_else(|| column_named(name).map(Self::Values))
    }
}

/// The selection that `spec` describes. Where its items could be header names or roles, they are
/// header names.
pub fn parse(spec: &str, table: &Table) -> Result<Selection> {
    let items: Vec<&str> = spec.split(',').map(str::trim).collect();
    let is_skip = |item: &str| {
        item.eq_ignore_ascii_case("skip") || is_counter_name(item) && item.parse::<u64>().is_err()
    };
    let by_position = items.iter().all(|item| is_skip(item) || Role::named(item).is_some())
        && !items.iter().all(|item| in_header(item, table).is_some());
    let mut roles = Vec::new();
    if by_position {
        let named = items.iter().enumerate();
        roles.extend(named.filter_map(|(column, item)| Some((Role::named(item)?, column))));
    } else {
        let mut free = Vec::new();
        for item in &items {
            match item.split_once('=').filter(|_| in_header(item, table).is_none()) {
                Some((role, column)) => {
                    let role = Role::named(role.trim()).ok_or_else(|| unknown_role(role))?;
                    roles.push((role, find(column.trim(), table)?));
                }
                None => free.push((column_named(item), find(item, table)?)),
            }
        }
        // In `radius,z` the radius must be a coordinate.
        let axes = roles.iter().filter(|(role, _)| matches!(role, Role::Axis(_))).count();
        let enough = axes + free.iter().filter(|(values, _)| values.is_none()).count() >= 2;
        for (values, column) in free {
            let unused = (0..3).map(Role::Axis).find(|axis| roles.iter().all(|r| r.0 != *axis));
            let role = values.filter(|_| enough).map(Role::Values).or(unused).ok_or_else(|| {
                usage("has more than three coordinates; give other columns a role, as in dx=4")
            })?;
            roles.push((role, column));
        }
    }
    select(&roles, table)
}

fn select(roles: &[(Role, usize)], table: &Table) -> Result<Selection> {
    let mut axes = [None; 3];
    let mut values = Vec::new();
    for (index, &(role, column)) in roles.iter().enumerate() {
        if column >= table.width {
            let width = counted(table.width, "column");
            return Err(usage(&format!(
                "asks for column {}, and the file has {width}",
                column + 1
            )));
        }
        let both_axes = |other| matches!((role, other), (Role::Axis(_), Role::Axis(_)));
        if roles[..index].iter().any(|r| r.0 == role || r.1 == column && both_axes(r.0)) {
            return Err(usage("names a role or a coordinate twice; name each once"));
        }
        match role {
            Role::Axis(axis) => axes[axis] = Some(column),
            Role::Values(kind) => values.push((kind, column)),
        }
    }
    let axes: Vec<usize> = axes.into_iter().flatten().collect();
    if axes.len() < 2 {
        return Err(usage(
            "needs two or three coordinates, as in `columns = 1,2` or `columns = x,y,z`",
        ));
    }
    Ok(Selection { axes, values, notes: Vec::new() })
}

/// The column with this number or name.
fn find(item: &str, table: &Table) -> Result<usize> {
    if let Ok(number) = item.parse::<usize>() {
        return number.checked_sub(1).ok_or_else(|| usage("counts columns from 1, not from 0"));
    }
    in_header(item, table).ok_or_else(|| {
        let known = match &table.header {
            Some(header) => {
                let names: Vec<String> = header.names.iter().take(12).map(|n| quoted(n)).collect();
                format!("the header has {}", names.join(", "))
            }
            None => "the file has no header".to_owned(),
        };
        let item = quoted(item);
        usage(&format!("names {item}, but {known}; give numbers (2,3,4) or roles (_,x,y,z)"))
    })
}

fn in_header(item: &str, table: &Table) -> Option<usize> {
    let names = &table.header.as_ref().filter(|header| header.aligned && !item.is_empty())?.names;
    let wanted = stem(item);
    (names.iter().position(|name| name == item))
        .or_else(|| names.iter().position(|name| name.to_lowercase() == item.to_lowercase()))
        .or_else(|| names.iter().position(|name| !wanted.is_empty() && stem(name) == wanted))
}

fn unknown_role(role: &str) -> ReadError {
    let roles = Column::ALL.map(Column::name).join(", ");
    usage(&format!("has no role {}; the roles are x, y, z, {roles}", quoted(role)))
}

fn usage(fault: &str) -> ReadError {
    ErrorKind::Usage.because(format!("`columns` {fault}"))
}
