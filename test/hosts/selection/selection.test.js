require('../support/script-cases').testScripts('selection');
