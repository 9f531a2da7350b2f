require('../support/script-cases').testScripts('written-code');
