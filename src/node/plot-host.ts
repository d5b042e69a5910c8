// Gives the plots a document to draw in, which Node lacks.
import { parseHTML } from "linkedom";
import { host } from "../report/plot/dom.js";

const { document } = parseHTML("<!doctype html><html><body></body></html>");
host.document = (): Document => document;
