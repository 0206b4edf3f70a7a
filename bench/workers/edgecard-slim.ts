import { edgecardWith } from './edgecard-with.ts'

export default edgecardWith([])
