//! Runs a program at 32 points at once, modulo an odd prime below 2^31.
//!
//! Residues are in Montgomery's form, each in a word of its own, so that the compiler can put the plain loops into
//! vectors. The twin is [`Program::values`].

use super::program::{Machine, Program};
use crate::algebra::fields::PrimeField;
use crate::base::arith::word_inverse;
use crate::base::control::{Control, work_of};
use crate::base::error::Result;

const WIDTH: usize = 32;
/// The counted work of an instruction in all lanes, and of reading one output in one.
const STEP_WORK: usize = 12;
const OUTPUT_WORK: usize = 3;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Vector([u64; WIDTH]);

pub(super) struct Lanes {
    field: PrimeField,
    /// The inverse of p modulo 2^32.
    inverse: u64,
    /// 2^64 modulo p, a product with which puts a residue into Montgomery's form.
    radix_squared: u64,
    /// The lanes in which a zero was inverted, as bits.
    unlucky: u32,
}

#[inline(always)]
fn low(word: u64) -> u64 {
    word & u64::from(u32::MAX)
}

impl Lanes {
    pub fn new(field: &PrimeField) -> Option<Self> {
        let p = field.modulus();
        let radix_squared = (u64::MAX % p + 1) % p;
        (p > 2 && p < 1 << 31).then(|| Lanes { field: *field, inverse: word_inverse(p), radix_squared, unlucky: 0 })
    }

    /// `a - b` modulo p, for residues.
    #[inline(always)]
    fn sub(&self, a: u64, b: u64) -> u64 {
        let difference = a.wrapping_sub(b);
        if (difference as i64) < 0 { difference.wrapping_add(self.field.modulus()) } else { difference }
    }

    /// `a * b / 2^32` modulo p.
    #[inline(always)]
    fn mul(&self, a: u64, b: u64) -> u64 {
        let product = low(a) * low(b);
        let multiple = low(low(product) * low(self.inverse)) * low(self.field.modulus());
        self.sub(product >> 32, multiple >> 32)
    }

    pub fn values(
        mut self,
        program: &Program,
        points: &[Vec<u64>],
        control: &Control,
    ) -> Result<Vec<Option<Vec<u64>>>> {
        let Some(constants) = program.constants_in(&self.field) else { return Ok(vec![None; points.len()]) };
        let _held = control.hold((program.registers + constants.len()) * size_of::<Vector>())?;
        let constants: Vec<_> = constants.iter().map(|&c| Vector([self.mul(c, self.radix_squared); WIDTH])).collect();
        let mut registers = vec![Vector([0; WIDTH]); program.registers];
        let mut values = Vec::with_capacity(points.len());
        for points in points.chunks(WIDTH) {
            control.count(STEP_WORK * program.len() + work_of([OUTPUT_WORK, points.len(), program.outputs.len()]));
            control.check()?;
            let coordinate =
                |index: usize, lane: usize| self.mul(points[lane % points.len()][index], self.radix_squared);
            let parameter = |index| Vector(std::array::from_fn(|lane| coordinate(index, lane)));
            let parameters: Vec<Vector> = (0..points[0].len()).map(parameter).collect();
            self.unlucky = 0;
            self.run(program, [&parameters, &constants], &mut registers);
            for lane in 0..points.len() {
                let outputs = program.outputs.iter().map(|&register| self.mul(registers[register as usize].0[lane], 1));
                values.push((self.unlucky >> lane & 1 == 0).then(|| outputs.collect()));
            }
        }
        Ok(values)
    }

    fn run(&mut self, program: &Program, inputs: [&[Vector]; 2], registers: &mut [Vector]) {
        #[cfg(target_arch = "x86_64")]
        if crate::base::machine::allowed(512) && is_x86_feature_detected!("avx512f") {
            // SAFETY: the machine has these instructions.
            return unsafe { self.run_with_avx512(program, inputs, registers) };
        } else if crate::base::machine::allowed(256) && is_x86_feature_detected!("avx2") {
            // SAFETY: likewise.
            return unsafe { self.run_with_avx2(program, inputs, registers) };
        }
        program.run(self, inputs, registers);
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx512f")]
    fn run_with_avx512(&mut self, program: &Program, inputs: [&[Vector]; 2], registers: &mut [Vector]) {
        program.run(self, inputs, registers);
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn run_with_avx2(&mut self, program: &Program, inputs: [&[Vector]; 2], registers: &mut [Vector]) {
        program.run(self, inputs, registers);
    }
}

impl Machine for Lanes {
    type Register = Vector;

    #[inline(always)]
    fn product(&self, a: &Vector, b: &Vector) -> Vector {
        let mut product = *a;
        for lane in 0..WIDTH {
            product.0[lane] = self.mul(a.0[lane], b.0[lane]);
        }
        product
    }

    #[inline(always)]
    fn sub_product(&self, sum: &Vector, a: &Vector, b: &Vector) -> Vector {
        let mut difference = *sum;
        for lane in 0..WIDTH {
            difference.0[lane] = self.sub(sum.0[lane], self.mul(a.0[lane], b.0[lane]));
        }
        difference
    }

    /// By Fermat's theorem, which takes no branch on the lanes.
    #[inline(always)]
    fn inverse(&mut self, a: &Vector) -> Vector {
        for lane in 0..WIDTH {
            self.unlucky |= u32::from(a.0[lane] == 0) << lane;
        }
        let exponent = self.field.modulus() - 2;
        let mut power = *a;
        for bit in (0..exponent.ilog2()).rev() {
            power = self.product(&power, &power);
            if exponent >> bit & 1 == 1 {
                power = self.product(&power, a);
            }
        }
        power
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::arith::Rng;
    use crate::lift::interpolation::Recorder;
    use crate::{GaloisField, Ring};

    #[test]
    fn lanes_and_their_twin_compute_what_was_recorded() {
        let recorder = Recorder::new(GaloisField::new(2_147_483_647, 1, "a").unwrap());
        let rng = &mut Rng::new(1);
        let [a, b] = &recorder.parameters(2, rng)[..] else { unreachable!() };
        let inverse = recorder.inv(&recorder.sub(a, b)).unwrap();
        let program = recorder.program(&[recorder.mul(&recorder.add(a, &recorder.integer(&7.into())), &inverse)]);
        for p in [3, 32003, 2_147_483_647] {
            let field = PrimeField::new(p).unwrap();
            let mut draw = || if rng.below(2) == 0 { p - 1 } else { rng.below(p) };
            let points: Vec<_> = (0..70).map(|_| vec![draw(), draw()]).collect();
            let value = |at: &Vec<u64>| Some(vec![field.mul(&(at[0] + 7), &field.inv(&field.sub(&at[0], &at[1]))?)]);
            let expected: Vec<_> = points.iter().map(value).collect();
            assert_eq!(program.residues(&field, &points, &Control::default()).unwrap(), expected);
            assert_eq!(program.values(&field, &points, &Control::default()).unwrap(), expected);
        }
    }
}
