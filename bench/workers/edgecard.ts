import allScripts from '../../generated/all-scripts.js'
import { edgecardWith } from './edgecard-with.ts'

export default edgecardWith(allScripts)
