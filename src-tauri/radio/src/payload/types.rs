//! The CoT types that version 2 writes as numbers.

/// In the order of their numbers, from 1.
const TYPES: &str = "\
    a-f-G-U-C a-f-G-U-C-I a-n-A-C-F a-n-A-C-H a-n-A-C a-f-A-M-H a-f-A-M a-f-A-M-F-F a-f-A-M-H-A \
    a-f-A-M-H-U-M a-h-A-M-F-F a-h-A-M-H-A a-u-A-C t-x-d-d a-f-G-E-S-E a-f-G-E-V-C a-f-S \
    a-f-A-M-F a-f-A-M-F-C-H a-f-A-M-F-U-L a-f-A-M-F-L a-f-A-M-F-P a-f-A-C-H a-n-A-M-F-Q b-t-f \
    b-r-f-h-c b-a-o-pan b-a-o-opn b-a-o-can b-a-o-tbl b-a-g a-f-G a-f-G-U a-h-G a-u-G a-n-G \
    b-m-r b-m-p-w b-m-p-s-p-i u-d-f u-d-r u-d-c-c u-rb-a a-h-A a-u-A a-f-A-M-H-Q a-f-A-C-F \
    a-f-A-C a-f-A-C-L a-f-A a-f-A-M-H-C a-n-A-M-F-F a-u-A-C-F a-f-G-U-C-F-T-A a-f-G-U-C-V-S \
    a-f-G-U-C-R-X a-f-G-U-C-I-Z a-f-G-U-C-E-C-W a-f-G-U-C-I-L a-f-G-U-C-R-O a-f-G-U-C-R-V \
    a-f-G-U-H a-f-G-U-U-M-S-E a-f-G-U-S-M-C a-f-G-E-S a-f-G-E a-f-G-E-V-C-U a-f-G-E-V-C-ps \
    a-u-G-E-V a-f-S-N-N-R a-f-F-B b-m-p-s-p-loc b-i-v b-f-t-r b-f-t-a u-d-f-m u-d-p b-m-p-s-m \
    b-m-p-c u-r-b-c-c u-r-b-bullseye a-f-G-E-V-A a-n-A a-u-G-U-C-F a-n-G-U-C-F a-h-G-U-C-F \
    a-f-G-U-C-F a-u-G-I a-n-G-I a-h-G-I a-f-G-I a-u-G-E-X-M a-n-G-E-X-M a-h-G-E-X-M a-f-G-E-X-M \
    a-u-S a-n-S a-h-S a-u-G-U-C-I-d a-n-G-U-C-I-d a-h-G-U-C-I-d a-f-G-U-C-I-d a-u-G-E-V-A-T \
    a-n-G-E-V-A-T a-h-G-E-V-A-T a-f-G-E-V-A-T a-u-G-U-C-I a-n-G-U-C-I a-h-G-U-C-I a-n-G-E-V \
    a-h-G-E-V a-f-G-E-V b-m-p-w-GOTO b-m-p-c-ip b-m-p-c-cp b-m-p-s-p-op u-d-v u-d-v-m u-d-c-e \
    b-i-x-i b-t-f-d b-t-f-r b-a-o-c t-s m-t-t y";

/// It is 0 for a type that has no number.
pub(super) fn number(cot_type: &str) -> u32 {
    super::number_of(TYPES.split(' '), cot_type)
}

pub(super) fn name(number: u32) -> Option<&'static str> {
    TYPES.split(' ').nth((number as usize).checked_sub(1)?)
}
