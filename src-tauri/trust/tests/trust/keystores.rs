//! Key files whose encryption is out of bounds.

use picket_trust::{Error, Keystore};
use yasna::{DERWriter, Tag, models::ObjectIdentifier};

const PBKDF2: &[u64] = &[1, 2, 840, 113_549, 1, 5, 12];
const SCRYPT: &[u64] = &[1, 3, 6, 1, 4, 1, 11_591, 4, 11];
const PBES2: &[u64] = &[1, 2, 840, 113_549, 1, 5, 13];
const AES_128_CBC: &[u64] = &[2, 16, 840, 1, 101, 3, 4, 1, 2];
const DATA: &[u64] = &[1, 2, 840, 113_549, 1, 7, 1];
const ENCRYPTED_DATA: &[u64] = &[1, 2, 840, 113_549, 1, 7, 6];

fn sequence(parts: &[Vec<u8>]) -> Vec<u8> {
    yasna::construct_der(|writer| {
        writer.write_sequence(|all| parts.iter().for_each(|part| all.next().write_der(part)));
    })
}

fn oid(arcs: &[u64]) -> Vec<u8> {
    yasna::construct_der(|writer| writer.write_oid(&ObjectIdentifier::from_slice(arcs)))
}

fn octets(bytes: &[u8]) -> Vec<u8> {
    yasna::construct_der(|writer| writer.write_bytes(bytes))
}

fn number(value: u64) -> Vec<u8> {
    yasna::construct_der(|writer| writer.write_u64(value))
}

/// AES, under a key that `kdf` derives with a salt and `costs`.
fn scheme(kdf: &[u64], costs: &[u64]) -> Vec<u8> {
    let mut parameters = vec![octets(&[1; 8])];
    parameters.extend(costs.iter().copied().map(number));
    let kdf = sequence(&[oid(kdf), sequence(&parameters)]);
    sequence(&[oid(PBES2), sequence(&[kdf, sequence(&[oid(AES_128_CBC), octets(&[2; 16])])])])
}

fn refusal(bytes: &[u8]) -> Error {
    Keystore::read("key", bytes, &[]).err().unwrap()
}

fn pem_refusal(kdf: &[u64], costs: &[u64]) -> Error {
    let key = sequence(&[scheme(kdf, costs), octets(&[3; 16])]);
    refusal(pem::encode(&pem::Pem::new("ENCRYPTED PRIVATE KEY", key)).as_bytes())
}

#[test]
fn a_key_that_asks_for_no_work_or_for_too_much_is_not_tried() {
    let cases: [(_, &[u64]); 5] = [
        (PBKDF2, &[u32::MAX.into()]),
        (SCRYPT, &[0, 8, 1]),
        (SCRYPT, &[1 << 40, 8, 1]),
        (SCRYPT, &[1 << 63, 8, 1]),
        (SCRYPT, &[1 << 14, 8, 60_000]),
    ];
    for (kdf, costs) in cases {
        assert!(pem_refusal(kdf, costs).to_string().contains("too costly"), "{costs:?}");
    }
    for (kdf, costs) in [(PBKDF2, &[16][..]), (SCRYPT, &[16, 8, 1])] {
        assert_eq!(pem_refusal(kdf, costs), Error::WrongPassword("key".into()));
    }
}

#[test]
fn pkcs12_with_a_scrypt_cost_of_zero_is_damaged() {
    let content = |kind, der: Vec<u8>| {
        let write = |writer: DERWriter<'_>| writer.write_der(&der);
        let tagged = yasna::construct_der(|writer| writer.write_tagged(Tag::context(0), write));
        sequence(&[oid(kind), tagged])
    };
    let ciphertext = [&[0x80, 16][..], &[3; 16]].concat();
    let sealed = sequence(&[oid(DATA), scheme(SCRYPT, &[0, 8, 1]), ciphertext]);
    let safes = sequence(&[content(ENCRYPTED_DATA, sequence(&[number(0), sealed]))]);
    let file = sequence(&[number(3), content(DATA, octets(&safes))]);
    assert!(matches!(refusal(&file), Error::Damaged { .. }));
}
