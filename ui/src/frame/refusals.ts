// Records the content security policy's first refusal on the root element, for end-to-end tests.
// They cannot listen for themselves until the page has loaded.

export function noteRefusal({
  effectiveDirective,
  blockedURI,
}: SecurityPolicyViolationEvent): void {
  document.documentElement.dataset.refused ??= `${effectiveDirective} ${blockedURI}`;
}
