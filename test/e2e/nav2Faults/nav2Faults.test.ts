// One test file, so that the other cases run while the first waits its minute for a late server.
import './serverFaults.js';
import './managerFaults.js';
import './goalFaults.js';
import './operatorCases.js';
