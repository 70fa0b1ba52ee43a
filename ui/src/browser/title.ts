// The title of a browser's tab, which is all that shows of the page while another tab is in front.

export function titleOf(isLive: boolean, alarms: number): string {
  if (!isLive) return "NOT CONNECTED · Picket";
  if (alarms === 0) return "Picket";
  return `⚠ ${alarms === 1 ? "ALERT" : `${alarms} ALERTS`} · Picket`;
}
