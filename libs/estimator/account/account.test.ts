import { healthOf, PACK, readingAt, stepped } from '../../../test/support/phases.js';
import { Account, accountState } from './account.js';

/** An hour at 0.3 C and 60 km/h, from 90 %. */
function afterDrive(isTrusted = true) {
  const account = new Account(PACK, accountState(), healthOf());
  stepped(361, (index) => {
    const reading = readingAt(index, { cRate: -0.3, isMoving: true, speedKph: 60, distanceKm: index && 1 / 6 });
    account.step(reading, healthOf({ soc: 0.9 - index / 1200 }), isTrusted);
  });
  return account;
}

test('a drive is booked, and teaches what a kilometre takes', () => {
  const { usage, cycles, usualChargePerKm, consumption } = afterDrive().output;
  const energyKwh = (30 * 12 * 3.77) / 1000;
  expect(usage).toMatchObject({
    sampleCount: 361,
    chargedAh: 0,
    dischargedAh: expect.closeTo(30),
    dischargedKwh: expect.closeTo(energyKwh),
  });
  expect([cycles, usualChargePerKm / 0.005, (60 * consumption.usualKwhPerKm) / energyKwh]).toEqual([
    expect.closeTo(0.15, 6),
    expect.closeTo(1, 1),
    expect.closeTo(1, 1),
  ]);
});

test('a long pause ends the drive, which is handed over once', () => {
  const account = afterDrive();
  const pause = { afterPause: true, afterGap: true, isCounted: false, elapsedS: 3600 };
  expect(account.step(readingAt(720, pause), healthOf(), true).endedSession).toMatchObject({
    kind: 'DRIVE',
    startSoc: 0.9,
    endSoc: expect.closeTo(0.6),
    distanceKm: expect.closeTo(60),
  });
  expect(account.step(readingAt(721), healthOf(), true).endedSession).toBeNull();
});

test("a charge that no current showed is inferred from the BMS's SOC", () => {
  const account = new Account(PACK, accountState(), healthOf());
  const health = healthOf({ isBmsHeard: true, capacity: { bmsCapacity: 0.9 } });
  account.step(readingAt(0, { bmsSoc: 0.3 }), health, true);
  const { usage } = account.step(
    readingAt(3000, { bmsSoc: 0.8, afterPause: true, afterGap: true, isCounted: false }),
    health,
    true,
  );
  expect([usage.chargedAh, usage.inferred.chargedAh]).toEqual([expect.closeTo(45), expect.closeTo(45)]);
});

test('a SOC that is not trusted is not booked', () => {
  expect([afterDrive().output.use.hours, afterDrive(false).output.use.hours]).toEqual([expect.closeTo(1), 0]);
});

test("a new pack keeps the id's totals, and starts its own use", () => {
  const account = afterDrive();
  account.replacePack(healthOf());
  expect([account.output.usage.distanceKm, account.output.use.distanceKm]).toEqual([expect.closeTo(60), 0]);
});
