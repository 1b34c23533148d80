import type { Task } from '../../base/task.js';
import { Board, type Input } from '../../board/board.js';
import type { BoardConfig } from '../../board/board-config.js';
import type { Firmware } from '../../firmware/firmware.js';
import type { EngineName } from '../../sim/engine.js';
import { fillEeproms, runScenario, type ScenarioResult } from '../scenario/run-scenario.js';
import type { Scenario } from '../scenario/scenario-file.js';
import { DebugSession } from './session.js';

/** Runs a scenario, and gives a session at power-on whose recorded future is that run. */
export function* debugScenario(
  scenario: Scenario,
  firmware: Firmware,
  config: BoardConfig,
  engine?: EngineName,
): Task<{ session: DebugSession; result: ScenarioResult }> {
  const inputs: { time: number; input: Input }[] = [];
  const result = yield* runScenario(scenario, firmware, config, engine, ({ acted, board }) =>
    acted.listen((input) => inputs.push({ time: board.now, input })),
  );
  const board = new Board(firmware, result.board.config, engine);
  fillEeproms(board, scenario);
  const session = new DebugSession(board);
  const { player } = session;
  for (const { time, input } of inputs) {
    yield* player.seek(time);
    player.change(input);
  }
  yield* player.seek(result.board.now);
  yield* player.seek(0);
  session.scenarioEnd = result.board.now;
  session.scenarioFailure = result.failure;
  return { session, result };
}
