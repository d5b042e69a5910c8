// `randvib/node`: what needs a file system or a socket.
import "./platform.js";

export { runStudyFile } from "./study-file.js";
