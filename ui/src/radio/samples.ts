// Statuses of a radio, for tests.

import type { RadioChoices, RadioState, RadioStatus } from "../node/api";

/** It is on the mission's channel and can send. With a `state` of null it is not connected. */
export function radio(
  state: Partial<RadioState> | null = {},
  choices: Partial<RadioChoices> = {},
): RadioStatus {
  const connected: RadioState = {
    name: "Base",
    firmware: "2.7.0",
    preset: "LongFast",
    channel: "Picket",
    room: "channel:0123456789ab",
    channels: ["LongFast", "Picket"],
    isPrivate: true,
    isMissionChannel: true,
    transmits: true,
    sharesPosition: false,
    obstacle: null,
    standsBy: false,
    warnings: [],
    airtime: {
      usedSeconds: 12,
      limitSeconds: 360,
      reserveSeconds: 18,
      routinePercent: 4,
      channelPercent: 0,
      positionSeconds: 78,
    },
    waiting: { alerts: 0, chat: 0, markers: 0, positions: 0 },
    nodes: 2,
    unreadable: [],
    refused: 0,
    lastRefusal: null,
  };
  return {
    connect: "serial:COM5",
    choices: {
      enabled: true,
      channel: null,
      receiveOnly: false,
      allowPublic: false,
      bridge: false,
      toUpstream: false,
      ...choices,
    },
    link: { radio: state && { ...connected, ...state }, problem: null },
  };
}
