export { calculate } from "./calculator/calculate.js";
