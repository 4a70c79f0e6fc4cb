//! Operations on words of nets, lowest bit first. Two operands have the same width.

use super::{Circuit, Net};

/// The value of a word that is constant and fits.
pub(super) fn number(word: &[Net], signed: bool) -> Option<i64> {
    let fill = if signed { word.last()?.known()? } else { false };
    let shifted = |value: i64, net: &Net| value.checked_mul(2)?.checked_add(net.known()?.into());
    word.iter().rev().try_fold(-i64::from(fill), shifted)
}

/// A constant word.
pub(super) fn word(value: i128, width: usize) -> Vec<Net> {
    (0..width).map(|bit| Net::of(value >> bit.min(127) & 1 == 1)).collect()
}

pub(super) type Operation = fn(&mut Circuit, Net, Net) -> Net;

impl Circuit {
    pub(super) fn invert(&mut self, a: &[Net]) -> Vec<Net> {
        a.iter().map(|&net| self.not(net)).collect()
    }

    pub(super) fn bitwise(&mut self, operation: Operation, a: &[Net], b: &[Net]) -> Vec<Net> {
        a.iter().zip(b).map(|(&a, &b)| operation(self, a, b)).collect()
    }

    pub(super) fn reduce(&mut self, operation: Operation, a: &[Net]) -> Net {
        a.iter().copied().reduce(|a, b| operation(self, a, b)).unwrap_or(Net::ZERO)
    }

    pub(crate) fn choose_word(&mut self, condition: Net, one: &[Net], zero: &[Net]) -> Vec<Net> {
        one.iter().zip(zero).map(|(&one, &zero)| self.choose(condition, one, zero)).collect()
    }

    /// The sum, and the carry out of it.
    pub(super) fn add(&mut self, a: &[Net], b: &[Net], mut carry: Net) -> (Vec<Net>, Net) {
        let mut sum = Vec::new();
        for (&a, &b) in a.iter().zip(b) {
            let differ = self.xor(a, b);
            sum.push(self.xor(differ, carry));
            let (either, both) = (self.or(a, b), self.and(a, b));
            carry = self.choose(carry, either, both);
        }
        (sum, carry)
    }

    /// The difference, and whether `a` is at least `b`, both taken as unsigned.
    pub(super) fn subtract(&mut self, a: &[Net], b: &[Net]) -> (Vec<Net>, Net) {
        let inverse = self.invert(b);
        self.add(a, &inverse, Net::ONE)
    }

    pub(super) fn negate_if(&mut self, condition: Net, a: &[Net]) -> Vec<Net> {
        let negated = self.subtract(&word(0, a.len()), a).0;
        self.choose_word(condition, &negated, a)
    }

    pub(super) fn at_least(&mut self, a: &[Net], b: &[Net], signed: bool) -> Net {
        let (mut a, mut b, top) = (a.to_vec(), b.to_vec(), a.len() - 1);
        if signed {
            std::mem::swap(&mut a[top], &mut b[top]);
        }
        self.subtract(&a, &b).1
    }

    pub(super) fn multiply(&mut self, a: &[Net], b: &[Net]) -> Vec<Net> {
        let mut product = word(0, a.len());
        for (shift, &bit) in b.iter().enumerate() {
            let row: Vec<_> = a.iter().map(|&net| self.and(net, bit)).collect();
            let upper = self.add(&product[shift..], &row, Net::ZERO).0;
            product[shift..].copy_from_slice(&upper);
        }
        product
    }

    /// The quotient and the remainder. Both are unknown if `b` is 0.
    pub(super) fn divide(&mut self, a: &[Net], b: &[Net], signed: bool) -> [Vec<Net>; 2] {
        let [a_sign, b_sign] = [a, b].map(|it| if signed { it[it.len() - 1] } else { Net::ZERO });
        let (a, mut b) = (self.negate_if(a_sign, a), self.negate_if(b_sign, b));
        b.push(Net::ZERO);
        let (mut quotient, mut rest) = (Vec::new(), word(0, a.len()));
        for &bit in a.iter().rev() {
            rest.insert(0, bit);
            let (reduced, fits) = self.subtract(&rest, &b);
            rest = self.choose_word(fits, &reduced[..a.len()], &rest);
            quotient.insert(0, fits);
        }
        let (signs_differ, is_defined) = (self.xor(a_sign, b_sign), self.reduce(Self::or, &b));
        [self.negate_if(signs_differ, &quotient), self.negate_if(a_sign, &rest)]
            .map(|result| self.choose_word(is_defined, &result, &vec![Net::UNKNOWN; a.len()]))
    }

    /// Shifts towards the lowest bit. `amount` may have any width.
    pub(super) fn shift_down(&mut self, a: &[Net], amount: &[Net], fill: Net) -> Vec<Net> {
        let mut result = a.to_vec();
        for (power, &bit) in amount.iter().enumerate() {
            let from = |at: usize| result.get(at + (1 << power.min(31))).copied().unwrap_or(fill);
            let shifted: Vec<_> = (0..a.len()).map(from).collect();
            result = self.choose_word(bit, &shifted, &result);
        }
        result
    }

    pub(super) fn shift_up(&mut self, a: &[Net], amount: &[Net]) -> Vec<Net> {
        let reversed: Vec<_> = a.iter().rev().copied().collect();
        self.shift_down(&reversed, amount, Net::ZERO).into_iter().rev().collect()
    }
}
