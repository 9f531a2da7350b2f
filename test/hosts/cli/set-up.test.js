require('../support/script-cases').testScripts('set-up');
