//! The rules of AE BASIC as a plain evaluator, which shares nothing with the compiler.

use std::fmt;

/// Name, bits and signedness.
pub(crate) const TYPES: [(&str, u32, bool); 6] = [
    ("BYTE", 8, false),
    ("SHORT", 8, true),
    ("WORD", 16, false),
    ("INT", 16, true),
    ("DWORD", 32, false),
    ("LONG", 32, true),
];

/// There is one of each type for each letter: globals, locals, parameters, and arrays of two
/// that are reached directly or through pointers.
#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub(crate) letter: char,
    pub(crate) ty: usize,
    pub(crate) index: Option<Box<Expr>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Expr {
    Number(i128),
    Variable(Variable),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Binary(&'static str, Box<Expr>, Box<Expr>),
    /// A condition as 1 or 0.
    Truth(Box<Condition>),
}

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    NotZero(Expr),
    Compare(&'static str, Expr, Expr),
    Not(Box<Condition>),
    Logic(&'static str, Box<Condition>, Box<Condition>),
}

#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Assign(Variable, Expr),
    Update(Variable, &'static str, Expr),
    If(Condition, Vec<Statement>, Vec<Statement>),
    For(Variable, Expr, Expr, Vec<Statement>),
    Do(Vec<Statement>, Condition),
    /// `BREAK` or `CONTINUE`, if the condition holds.
    Leave(&'static str, Condition),
}

/// All loops together make this many passes, and then each one breaks.
pub(crate) const PASSES: i128 = 300;

pub(crate) fn wrap(number: i128, bits: u32, is_signed: bool) -> i128 {
    let low = number.rem_euclid(1 << bits);
    if is_signed && low >= 1 << (bits - 1) { low - (1 << bits) } else { low }
}

impl Expr {
    fn bits(&self) -> u32 {
        match self {
            Expr::Number(it) => {
                [8, 16].into_iter().find(|bits| wrap(*it, *bits, *it < 0) == *it).unwrap_or(32)
            }
            Expr::Variable(variable) => TYPES[variable.ty].1,
            Expr::Negate(inner) | Expr::Not(inner) => inner.bits(),
            Expr::Binary(_, left, right) => left.bits().max(right.bits()),
            Expr::Truth(_) => 8,
        }
    }

    fn is_signed(&self) -> bool {
        match self {
            Expr::Number(number) => *number < 0,
            Expr::Variable(variable) => TYPES[variable.ty].2,
            Expr::Negate(_) => true,
            Expr::Not(inner) => inner.is_signed(),
            Expr::Binary(_, left, right) => left.is_signed() || right.is_signed(),
            Expr::Truth(_) => false,
        }
    }
}

#[derive(Default)]
pub(crate) struct Machine {
    cells: std::collections::BTreeMap<(char, usize, i128), i128>,
    pub(crate) passes: i128,
}

impl Machine {
    fn cell(&self, Variable { letter, ty, index }: &Variable) -> (char, usize, i128) {
        let index = index.as_ref().map_or(0, |index| self.value(index, index.bits()) & 1);
        (if *letter == 'p' { 't' } else { *letter }, *ty, index)
    }

    pub(crate) fn get(&self, variable: &Variable) -> i128 {
        self.cells.get(&self.cell(variable)).copied().unwrap_or(0)
    }

    pub(crate) fn set(&mut self, variable: &Variable, number: i128) {
        let (_, bits, is_signed) = TYPES[variable.ty];
        self.cells.insert(self.cell(variable), wrap(number, bits, is_signed));
    }

    fn value(&self, expr: &Expr, bits: u32) -> i128 {
        let is_signed = expr.is_signed();
        let exact = match expr {
            Expr::Number(number) => *number,
            Expr::Variable(variable) => self.get(variable),
            Expr::Negate(inner) => -self.value(inner, bits),
            Expr::Not(inner) => !self.value(inner, bits),
            Expr::Truth(condition) => self.holds(condition).into(),
            Expr::Binary(operator, left, right) => {
                let [left, right] =
                    [left, right].map(|it| wrap(self.value(it, bits), bits, is_signed));
                let places = wrap(right, bits, false).min(40);
                match *operator {
                    "+" => left + right,
                    "-" => left - right,
                    "*" => left * right,
                    "/" => left.checked_div(right).unwrap_or(left),
                    "MOD" => left.checked_rem(right).unwrap_or(0),
                    "<<" => left << places,
                    ">>" => wrap(left, bits, false) >> places,
                    "AND" => left & right,
                    "OR" => left | right,
                    _ => left ^ right,
                }
            }
        };
        wrap(exact, bits, is_signed)
    }

    fn holds(&self, condition: &Condition) -> bool {
        match condition {
            Condition::NotZero(expr) => self.value(expr, expr.bits()) != 0,
            Condition::Compare(operator, left, right) => {
                let bits = left.bits().max(right.bits());
                let order = self.value(left, bits).cmp(&self.value(right, bits));
                operator.contains(['<', '=', '>'][(order as i8 + 1) as usize])
            }
            Condition::Not(inner) => !self.holds(inner),
            Condition::Logic("AND", left, right) => self.holds(left) && self.holds(right),
            Condition::Logic("OR", left, right) => self.holds(left) || self.holds(right),
            Condition::Logic(_, left, right) => self.holds(left) != self.holds(right),
        }
    }

    fn value_for(&self, variable: &Variable, expr: &Expr) -> i128 {
        self.value(expr, expr.bits().max(TYPES[variable.ty].1))
    }

    /// Returns the `BREAK` or `CONTINUE` that cut it short.
    pub(crate) fn run(&mut self, statements: &[Statement]) -> Option<&'static str> {
        statements.iter().find_map(|statement| self.step(statement))
    }

    fn pass(&mut self, body: &[Statement]) -> Option<&'static str> {
        if self.passes == PASSES {
            return Some("BREAK");
        }
        self.passes += 1;
        self.run(body)
    }

    fn step(&mut self, statement: &Statement) -> Option<&'static str> {
        match statement {
            Statement::Assign(variable, expr) => self.set(variable, self.value_for(variable, expr)),
            Statement::Update(variable, operator, expr) => {
                let old = Box::new(Expr::Variable(variable.clone()));
                let new = Expr::Binary(operator, old, Box::new(expr.clone()));
                self.set(variable, self.value_for(variable, &new));
            }
            Statement::If(condition, then, otherwise) => {
                return self.run(if self.holds(condition) { then } else { otherwise });
            }
            Statement::Leave(word, condition) => return self.holds(condition).then_some(word),
            Statement::Do(body, condition) => loop {
                match self.pass(body) {
                    Some("CONTINUE") => {}
                    None if self.holds(condition) => {}
                    _ => break,
                }
            },
            Statement::For(counter, first, last, body) => {
                self.set(counter, self.value_for(counter, first));
                let mut goes_on = self.get(counter) <= self.value_for(counter, last);
                while goes_on && self.pass(body) != Some("BREAK") {
                    let (before, last) = (self.get(counter), self.value_for(counter, last));
                    self.set(counter, before + 1);
                    goes_on = before < last && self.get(counter) > before;
                }
            }
        }
        None
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.letter, self.ty)?;
        self.index.as_ref().map_or(Ok(()), |index| write!(f, "[{index} AND 1]"))
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Expr::Number(number) => write!(f, "{number}"),
            Expr::Variable(variable) => write!(f, "{variable}"),
            Expr::Negate(inner) => write!(f, "-{inner}"),
            Expr::Not(inner) => write!(f, "(NOT {inner})"),
            Expr::Binary(operator, left, right) => write!(f, "({left} {operator} {right})"),
            // The sum makes it a number, to which AND, OR and NOT are bitwise again.
            Expr::Truth(condition) => write!(f, "(({condition} AND TRUE) + 0)"),
        }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Condition::NotZero(expr) => write!(f, "({expr} OR FALSE)"),
            Condition::Compare(operator, left, right) => write!(f, "({left} {operator} {right})"),
            Condition::Not(inner) => write!(f, "(NOT {inner})"),
            Condition::Logic(operator, left, right) => write!(f, "({left} {operator} {right})"),
        }
    }
}

pub(crate) fn source(statements: &[Statement]) -> String {
    let pass = |body: &[Statement]| {
        format!("IF passes = {PASSES} THEN BREAK\npasses += 1\n{}", source(body))
    };
    let line = |statement: &Statement| match statement {
        Statement::Assign(variable, expr) => format!("{variable} = {expr}\n"),
        Statement::Update(variable, operator, expr) => {
            let sign = operator.replace("XOR", "^").replace("OR", "|").replace("AND", "&");
            format!("{variable} {sign}= {expr}\n")
        }
        Statement::If(condition, then, otherwise) => {
            format!("IF {condition} THEN\n{}ELSE\n{}END IF\n", source(then), source(otherwise))
        }
        Statement::For(counter, first, last, body) => {
            format!("FOR {counter} = {first} TO {last}\n{}NEXT\n", pass(body))
        }
        Statement::Do(body, condition) => format!("DO\n{}WHILE {condition}\n", pass(body)),
        Statement::Leave(word, condition) => format!("IF {condition} THEN {word}\n"),
    };
    statements.iter().map(line).collect()
}
