import { serve } from '../rpc.js';
import { builder } from './builder.js';
import { Machine } from './machine.js';

// The page starts this twice, so that checking a source never holds up the run.
serve({ builder, machine: new Machine() });
