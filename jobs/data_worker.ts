import { serveTasks } from "../solver/workers/serve.ts";
import { dataTasks } from "./data_tasks.ts";

serveTasks(dataTasks);
