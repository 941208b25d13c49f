import { Aggregator, createContext } from 'foldspar';
import * as F from 'foldspar/functions';
import { start } from './page.js';

start({ Aggregator, createContext }, F);
