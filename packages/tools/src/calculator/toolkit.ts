import type { Tool } from "@keelson/contracts";
import { Toolkit } from "../toolkit.js";
import { calculate } from "./calculate.js";

export class CalculatorToolkit extends Toolkit {
  readonly name: string = "calculator";

  getTools(): Tool[] {
    return [calculate];
  }
}
